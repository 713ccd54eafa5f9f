//! The programs on an archive of records.

use assert_cmd::Command;

use super::samples::each_kind;

#[test]
fn listing_ranges_recovery_and_search() {
    let folder = tempfile::tempdir().unwrap();
    let run = |program: &str, args: &[&str], status: i32| {
        let mut command = Command::new(program);
        let output = command.current_dir(&folder).args(args).assert().code(status);
        output.get_output().stdout.clone()
    };
    let hufz = |args: &[&str], status| run(env!("CARGO_BIN_EXE_hufz"), args, status);
    let save = |name: &str, bytes: &[u8]| std::fs::write(folder.path().join(name), bytes).unwrap();
    let [_, json, _] = each_kind(40_000, 1);
    save("orders", json.as_bytes());
    // Two blocks, of which the first has 4 MiB.
    let mut archive = hufz(&["-c", "orders"], 0);
    save("with.hufz", &archive);
    save("without.hufz", &hufz(&["-c", "--no-records", "orders"], 0));

    let listing = |name| String::from_utf8(hufz(&["-l", "-v", name], 0)).unwrap();
    assert!(listing("with.hufz").contains(" records:2 "));
    assert!(listing("without.hufz").contains(" lz:2 "));
    let range = hufz(&["-dc", "--range", "4194000:2000", "with.hufz"], 0);
    assert!(range == json.as_bytes()[4_194_000..4_196_000]);
    let found = run(env!("CARGO_BIN_EXE_hufzgrep"), &["\"id\":78765,", "with.hufz"], 0);
    assert_eq!(found, json.split_inclusive('\n').nth(8765).unwrap().as_bytes());

    archive[500] ^= 1;
    save("damaged.hufz", &archive);
    let recovered = hufz(&["-dc", "--recover", "damaged.hufz"], 1);
    assert!(recovered == [&vec![0; 4 << 20], &json.as_bytes()[4 << 20..]].concat());
}
