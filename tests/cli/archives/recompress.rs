//! `--recompress`.

use crate::common::random;
use crate::sandbox::{MIB, PACKERS, Sandbox, has_packers, has_strace, json_lines, text};

#[test]
fn a_folder_is_converted_with_its_metadata() {
    if !has_packers() {
        return;
    }
    let dir = Sandbox::with("f", text(30_000));
    dir.ok("mkdir d; cp f d/gzip; hufz f -o d/ours.hufz; gzip < f > d/a.tgz; xz < f > d/bare");
    for (program, suffix) in PACKERS {
        dir.ok(&format!("{program} -c < f > d/{program}.{suffix}"));
    }
    dir.ok("chmod 640 d/*; touch -d @1000000000.5 d/*; hufz --recompress -r --rm d");
    assert_eq!(
        dir.files(),
        "d/a.tar.hufz d/bare.hufz d/bzip2.hufz d/gzip d/gzip.hufz d/lz4.hufz d/ours.hufz d/xz.hufz d/zstd.hufz f"
    );
    dir.ok("for archive in d/*.hufz; do cmp $archive d/ours.hufz; done");
    assert_eq!(dir.ok("stat -c '%a %.1Y' d/* | sort -u"), "640 1000000000.5\n");
    assert_eq!(dir.ok("hufz --recompress -r --rm --json d"), "");

    dir.ok("hufz --recompress --gzip -r --rm d; for f in d/*.gz; do gzip -dc $f | cmp - f; done");
    assert_eq!((dir.files().matches(".gz").count(), dir.files().contains("hufz")), (8, false));
}

#[test]
fn what_cannot_be_converted_is_reported_and_kept() {
    let dir = Sandbox::with("f", text(30_000));
    dir.ok("mkdir d; gzip < f > d/a.tar.gz; echo other | gzip > d/a.tgz; : > d/empty.gz");
    dir.ok("head -c -1 d/a.tar.gz > d/cut.gz; cat d/a.tar.gz f > d/signed.gz; cp f d/text.gz");
    dir.ok("{ head -c -8 d/a.tar.gz; printf abcd; tail -c 4 d/a.tar.gz; } > d/wrong.gz");
    dir.ok("cp d/a.tar.gz d/taken.gz; echo precious | hufz > d/taken.hufz; touch -d @9 d/taken.*");
    let before = dir.files();
    let run = dir
        .fails("hufz --recompress -r --rm d", &["d/a.tgz: d/a.tar.hufz is the output of another"]);
    run.says(&["d/empty.gz: ", "d/cut.gz: ", "d/signed.gz: ", "d/text.gz: ", "d/wrong.gz: "])
        .says(&["d/taken.hufz already exists"]);
    assert_eq!(dir.files(), before.replace("a.tar.gz", "a.tar.hufz"));
    assert_eq!(dir.ok("hufzcat d/taken.hufz"), "precious\n");
    for command in ["hufz --recompress f", "cat f | hufz --recompress"] {
        assert_eq!(dir.fails(command, &["leave out --recompress"]).text(), "");
    }
    dir.run("hufz --recompress d/a.tar.hufz").exits(0).says(&["left alone"]);
}

#[test]
fn a_stopped_run_is_finished_by_the_next() {
    let dir = Sandbox::with("d/a", text(5000));
    dir.ok("cp d/a f; gzip d/a; hufz --recompress -r d");
    dir.run("hufz --recompress -r d").exits(0).says(&["d/a.hufz holds its data already"]);
    assert_eq!(dir.files(), "d/a.gz d/a.hufz f");
    dir.run("hufz --recompress -r --rm d; hufzcat d/a.hufz | cmp - f").exits(0);
    assert_eq!(dir.files(), "d/a.hufz f");
}

#[test]
fn an_archive_that_was_written_wrongly_costs_no_source() {
    if !has_strace() {
        return;
    }
    let dir = Sandbox::with("f", text(5000));
    // The first write reports success for one byte, without writing it.
    let lossy = "strace -f -o /dev/null -e inject=write,writev:retval=1:when=1";
    dir.fails(&format!("gzip f; {lossy} hufz --recompress --rm f.gz"), &["fails its check"]);
    assert_eq!(dir.files(), "f.gz");
}

#[test]
fn the_other_flags_apply() {
    let dir = Sandbox::with("d/text", text(MIB + 5));
    dir.write("d/noise", random(300, 1));
    dir.ok(
        "cp d/text f; gzip -n1 d/*; cat d/text.gz | hufz --recompress -4 | cmp - <(hufz -4 < f)",
    );
    dir.ok("hufz -1 < f | hufz --recompress | cmp - <(hufz < f)");
    let flags = "--recompress -4 -r --skip-larger --output-dir out d";
    let run =
        dir.run(&format!("hufz --json {flags}")).exits(0).says(&["noise.gz: would not shrink"]);
    let (before, after) = (dir.metadata("d/text.gz").len(), dir.metadata("out/d/text.hufz").len());
    let report = &json_lines(&run.text())[1];
    assert_eq!(
        (&report["source_bytes"], &report["compressed_bytes"]),
        (&before.into(), &after.into())
    );
    assert_eq!(
        (&report["source_format"], &report["original_bytes"]),
        (&"gzip".into(), &(MIB + 5).into())
    );
    let verbose = dir.run(&format!("hufz -fv {flags}")).exits(0).stderr;
    let last = verbose.lines().last().unwrap();
    assert!(last.contains(&format!("saved {} bytes", before - after)), "{verbose}");
    dir.fails("hufz --recompress --max-output 1M d/text.gz", &["--max-output"]);
    dir.run("hufz --recompress -d d/text.gz").exits(2);
}
