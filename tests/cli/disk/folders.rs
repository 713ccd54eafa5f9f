//! `-r`, `--output-dir` and `--files-from`.

use crate::sandbox::{MIB, Sandbox, json_lines, text};

fn tree() -> Sandbox {
    let dir = Sandbox::with("d/a", "a");
    dir.write("d/sub/a", "sub a");
    dir
}

#[test]
fn a_folder_needs_r() {
    let dir = tree();
    dir.fails("hufz d", &["hufz: d: ", "-r"]);
    assert_eq!(dir.files(), "d/a d/sub/a");
}

#[test]
fn r_passes_over_links_special_files_and_the_other_kind() {
    let dir = tree();
    dir.ok("mkdir e; echo x > e/x; ln -s ../e d/folder; ln -s ../e/x d/link; mkfifo d/pipe");
    dir.ok("hufz -r --rm d; hufz -r --rm d");
    assert_eq!(dir.files(), "d/a.hufz d/folder d/link d/pipe d/sub/a.hufz e/x");
    dir.ok("echo plain > d/plain; hufz -tr d; hufz -dr --rm d");
    assert_eq!(dir.files(), "d/a d/folder d/link d/pipe d/plain d/sub/a e/x");
    assert_eq!(dir.read("d/sub/a"), b"sub a");
}

#[test]
fn many_files_run_side_by_side_and_are_reported_in_order() {
    let dir = Sandbox::with("d/150-large", text(9 * MIB));
    for number in 0..300 {
        dir.write(format!("d/{number:03}"), text(number * 7));
    }
    let expected = dir.files();
    let reports =
        json_lines(&dir.ok("cp -r d copy; ulimit -n 32; hufz -r1 -T64 --rm --no-sync --json d"));
    let reported: Vec<_> = reports.iter().map(|report| report["file"].as_str().unwrap()).collect();
    assert_eq!(reported.join(" "), expected);
    dir.ok("hufz -dr -T4 --rm --no-sync d; diff -r d copy");
}

#[test]
fn output_dir_mirrors_the_tree() {
    let dir = tree();
    dir.ok("chmod 700 d/sub; hufz -r --output-dir new/out \"$PWD/d/\"");
    assert_eq!(dir.files(), "d/a d/sub/a new/out/d/a.hufz new/out/d/sub/a.hufz");
    assert_eq!(dir.ok("stat -c %a new/out/d/sub"), "700\n");
    dir.ok("cd new/out/d/sub; hufz -dr --output-dir ~/back ..; diff -r ~/d ~/back");
}

#[test]
fn output_dir_inside_the_tree_is_not_walked() {
    let dir = tree();
    dir.write("d/out/old", "old");
    dir.ok("cd d; hufz -r --output-dir out .");
    assert_eq!(dir.files(), "d/a d/out/a.hufz d/out/old d/out/sub/a.hufz d/sub/a");
}

#[test]
fn two_inputs_never_land_on_one_name() {
    let dir = tree();
    dir.fails("hufz -f --rm --output-dir out d/a d/sub/a", &["d/sub/a", "another input"]);
    assert_eq!(dir.files(), "d/sub/a out/a.hufz");
    assert_eq!(dir.ok("hufzcat out/a.hufz"), "a");

    // Here the two names differ, and a link makes them one.
    let dir = tree();
    dir.ok("mkdir -p out/d; ln -s . out/d/sub");
    dir.fails("hufz -rf -T1 --rm --output-dir out d", &["d/sub/a", "another input"]);
    assert_eq!(dir.ok("hufzcat out/d/a.hufz d/sub/a"), "asub a");
}

#[test]
fn files_from_takes_lists_as_people_save_them() {
    let dir = Sandbox::with("a", "1");
    dir.write(" b ", "2");
    dir.write("-", "3");
    dir.write("list", "\u{feff}a\r\n\r\n  \n b \n-");
    assert_eq!(dir.ok("hufz -c --files-from list a | hufz -d"), "1123");
    assert_eq!(dir.ok("hufz -c --files-from - < list | hufz -d"), "123");
    assert_eq!(dir.ok("hufz --files-from /dev/null < a"), "");
    dir.write("wide", b"\xff\xfea\0\n\0");
    dir.fails("hufz --files-from wide", &["wide", "UTF-16"]);
    dir.fails("hufz --files-from missing", &["hufz: missing: No such file"]);
    dir.run("hufz --files-from - -").exits(2);
}

#[test]
fn null_allows_any_name_in_a_list() {
    let dir = Sandbox::with("a\nb\r", "data");
    dir.fails("hufz --files-from <(find . -type f -print0)", &["--null"]);
    dir.ok("find . -type f -print0 | hufz --files-from - --null");
    assert!(dir.path("a\nb\r.hufz").exists());
}

#[test]
fn an_empty_list_is_no_error_unless_an_archive_is_expected() {
    let dir = Sandbox::new();
    dir.ok("hufz --files-from /dev/null");
    dir.fails("hufz -c --files-from /dev/null", &["no input files"]);
}

#[test]
fn a_file_named_twice_is_done_once() {
    let dir = Sandbox::with("f", "data");
    dir.fails("hufz -f --rm f f", &["f.hufz is the output of another input"]);
    assert_eq!(dir.ok("hufzcat *"), "data");
}

#[test]
fn the_first_hint_for_a_folder_is_a_tar_command_that_works() {
    let dir = Sandbox::with("dir/f", "data");
    let tar = "tar -I hufz -cf dir.tar.hufz dir,";
    for (command, status) in
        [("hufz dir", 1), ("hufz dir -o x.hufz", 1), ("hufz -r dir -o x.hufz", 2)]
    {
        let message = dir.run(command).exits(status).says(&[tar]).stderr;
        assert!(!message[..message.find(tar).unwrap()].contains(" -r"), "{message}");
    }
    dir.write("-it's a/f", "data");
    let message = dir.fails("hufz --gzip -- -it*", &[]).stderr;
    dir.ok(&message[message.find("tar -I").unwrap()..message.find(", or").unwrap()]);
    assert_eq!(dir.ok("tar -xzOf ./-it*.tar.gz"), "data");
}
