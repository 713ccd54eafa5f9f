//! The library's modules, and what each imports.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::imports::paths_in;

/// The names that lead from the crate's root to a module, or to an item.
pub type Module = Vec<String>;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The files of the library.
fn files() -> Vec<PathBuf> {
    let (mut waiting, mut files) = (vec![root()], Vec::new());
    while let Some(path) = waiting.pop() {
        if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        } else if path.is_dir() && !path.ends_with("src/bin") {
            waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        }
    }
    files
}

/// For each module, the paths that its code names.
pub struct Source(BTreeMap<Module, Vec<Vec<String>>>);

impl Source {
    pub fn read() -> Self {
        Self::of(files().iter().map(|file| {
            (
                file.strip_prefix(root()).unwrap().with_extension(""),
                fs::read_to_string(file).unwrap(),
            )
        }))
    }

    /// From each file's path in `src`, without its extension, and its text.
    pub fn of(files: impl IntoIterator<Item = (impl AsRef<Path>, impl AsRef<str>)>) -> Self {
        let module = |path: &Path| {
            let names = path.iter().map(|name| name.to_str().unwrap().to_owned());
            names.filter(|name| name != "mod" && name != "lib").collect()
        };
        let files = files.into_iter();
        Self(files.map(|(path, text)| (module(path.as_ref()), paths_in(text.as_ref()))).collect())
    }

    /// Each module with each path that it names outside itself, from the crate's root.
    pub fn imports(&self) -> impl Iterator<Item = (&Module, Module)> {
        self.0.iter().flat_map(|(module, paths)| {
            paths.iter().filter_map(move |path| {
                let ups = path.iter().take_while(|name| *name == "super").count();
                match (&path[0][..], ups) {
                    ("crate", _) => Some((module, path[1..].to_vec())),
                    (_, 0) => None,
                    _ => Some((module, [&module[..module.len() - ups], &path[ups..]].concat())),
                }
            })
        })
    }

    /// The child of the module `path[..depth]` that holds what `path` leads to, if need be through a
    /// re-export. There is none for what the module defines itself.
    pub fn child_with(&self, path: &[String], depth: usize) -> Option<Module> {
        let (parent, name) = (&path[..depth], path.get(depth)?);
        let exports = self.0[parent].iter().filter(|export| export.last() == Some(name));
        let origins = exports.map(|export| &export[0]);
        let child = |name: &String| parent.iter().chain([name]).cloned().collect();
        [name].into_iter().chain(origins).map(child).find(|child| self.0.contains_key(child))
    }
}
