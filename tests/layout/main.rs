//! The source keeps the layout of docs/architecture.md.

mod imports;
mod source;

use std::collections::{BTreeMap, BTreeSet};

use source::{Module, Source};

/// From the top down. A module imports only from later rows.
const LAYERS: [&[&str]; 11] = [
    &["cli"],
    &["reference", "search"],
    &["archive", "gzip"],
    &["block", "pipeline"],
    &["transform"],
    &["matching"],
    &["entropy"],
    &["checksum", "options"],
    &["huffman", "kernels"],
    &["error", "level"],
    &["testing"],
];

fn layer(name: &str) -> usize {
    let layer = LAYERS.iter().position(|names| names.contains(&name));
    layer.unwrap_or_else(|| panic!("{name} has no layer"))
}

/// Each import that points up the layers, hides behind `lib.rs` or closes a circle.
fn faults(source: &Source) -> BTreeSet<String> {
    let mut faults = BTreeSet::new();
    let mut edges = BTreeMap::<Module, BTreeSet<Module>>::new();
    for (user, path) in source.imports() {
        let shared = user.iter().zip(&path).take_while(|(one, other)| one == other).count();
        let (true, Some(used)) = (shared < user.len(), source.child_with(&path, shared)) else {
            continue;
        };
        if user.starts_with(&used) {
            continue;
        }
        let import = format!("{} imports {}", user.join("::"), path.join("::"));
        // The programs see the library as its other users do.
        if shared == 0 && used[0] != path[0] && user[0] != "cli" {
            faults.insert(format!("{import} by way of lib.rs"));
        }
        if shared == 0 && layer(&used[0]) <= layer(&user[0]) {
            faults.insert(format!("{import}, which is not below it"));
        }
        edges.entry(user[..=shared].to_vec()).or_default().insert(used);
    }
    // What is left when the ends of all chains are taken away lies on a circle.
    loop {
        let (users, count) = (BTreeSet::from_iter(edges.keys().cloned()), edges.len());
        let used = BTreeSet::from_iter(edges.values().flatten().cloned());
        edges.retain(|user, targets| used.contains(user) && !targets.is_disjoint(&users));
        if edges.len() == count {
            break;
        }
    }
    faults.extend(edges.keys().map(|module| format!("{} is on a circle", module.join("::"))));
    faults
}

#[test]
fn imports_point_one_way() {
    let faults = faults(&Source::read());
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn each_kind_of_wrong_import_is_noticed() {
    let source = Source::of([
        ("", "pub use level::Level;"),
        ("level", "// use crate::block::a;"),
        ("entropy", "use crate::{Level, block::{self, b::B}};"),
        ("block", "pub use a::A; const SHARED: u8 = 0;"),
        ("block/a", "fn f() { super::b::g(super::SHARED) }"),
        ("block/b", "use super::A;"),
        ("block/c", "use crate::block::a::A as Other;"),
    ]);
    let expected = [
        "block::a is on a circle",
        "block::b is on a circle",
        "entropy imports Level by way of lib.rs",
        "entropy imports block, which is not below it",
        "entropy imports block::b::B, which is not below it",
    ];
    assert_eq!(Vec::from_iter(faults(&source)), expected);
}
