//! `hufzgrep` on archives against GNU grep on their originals.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use crate::support::{Folder, HUFZGREP, Random, Run, archive, has_peer, prose, words};

/// The same files twice under the same names: plain, and as archives of several blocks.
struct Twins {
    plain: Folder,
    packed: Folder,
    locale: &'static str,
}

impl Twins {
    fn of(files: &[(&str, &[u8])], block_size: usize) -> Option<Self> {
        let archives: Vec<_> = files.iter().map(|(_, text)| archive(text, block_size)).collect();
        let packed: Vec<_> =
            files.iter().zip(&archives).map(|(file, a)| (file.0, &a[..])).collect();
        has_peer("grep", "GNU grep").then(|| Self {
            plain: Folder::with(files),
            packed: Folder::with(&packed),
            locale: "C.UTF-8",
        })
    }

    /// Messages may be worded differently, but for the one about binary files.
    #[track_caller]
    fn agree(&self, args: &[impl AsRef<OsStr>]) {
        let args: Vec<_> = args.iter().map(AsRef::as_ref).collect();
        let run = |folder: &Folder, program| {
            let mut command = folder.command(program, &args);
            if !args.contains(&OsStr::new("-F")) {
                command.arg("-E");
            }
            let run = Run::of(command.env("LC_ALL", self.locale));
            let notices = run.stderr.lines().filter(|line| line.ends_with("binary file matches"));
            Run { stderr: notices.map(|line| line.trim_start_matches("hufz")).collect(), ..run }
        };
        let expected = run(&self.plain, "grep");
        assert_eq!(run(&self.packed, HUFZGREP), expected, "archives, {}: {args:?}", self.locale);
        assert_eq!(run(&self.plain, HUFZGREP), expected, "plain, {}: {args:?}", self.locale);
    }
}

#[test]
fn random_combinations_of_options() {
    let files = [("one", &prose(150)[..]), ("two", b"a cat\n\nthe end\n"), ("empty", b"")];
    let Some(twins) = Twins::of(&files, 61) else { return };
    let options =
        words("-i -v -w -n -b -o -h -H -a -m1 -m7 -A0 -A2 -B1 -B9 -C1 -C3 --color=always");
    let patterns = ["cat", "the", "żółw", "^a+", "[0-9]+$", "t.e|42", "^$", "", "x*", "absent"];
    let mut random = Random(5);
    for _ in 0..250 {
        let mut args = random.several(6, &options);
        args.extend(random.several(2, &["-c", "-c", "-l", "-q"]));
        args.extend(["-e", random.pick(&patterns), "one"]);
        args.extend(random.several(3, &["one", "two", "empty", "missing"]));
        // GNU grep sees that nothing can be selected here, and opens no file.
        if !(args.contains(&"-v") && args.contains(&"")) {
            twins.agree(&args);
        }
    }
}

#[test]
fn lines_across_the_windows_of_a_large_file() {
    let long_line = [&b"cat "[..], &[b'x'; 300_000], b" cat\n"].concat();
    let text = [prose(9000), long_line, prose(9000)].concat();
    let Some(twins) = Twins::of(&[("big", &text)], 250_000) else { return };
    for options in ["-nb", "-c", "-vc", "-nob", "-n -C2", "-n -B5000 -m3000", "-vn -A1"] {
        twins.agree(&words(&format!("{options} cat big")));
    }
}

#[test]
fn extended_regular_expressions() {
    let Some(twins) = Twins::of(&[("text", &prose(120))], 1 << 20) else { return };
    let valid = r"[\] []a] [^]a] [a\]+ [[] [a-] [--/] [&&a] [~~] [a^] [[.a.]-c] [[=a=]] [:a] [ż東]
        \<the the\> \bcat\b \Bat \w+ \W+ \s\S \`the cat\' \. \* \\ \{ \( \| \d \-
        a{2} a{,2}- a{2,} a{1,2} a{,}- a{0}- {} ^{} a{ a{1 a{1,x} } ] x) a+? a** a+{2} (a|c)+t (the|cat)s?
        () (|a)- a| *a (*a) x|+a a^ $a (^|c)at ^.$ .{30} λ.γ # ~ & [[:digit:][:upper:]]+";
    let invalid = r"( (a [ [a [] [^] [[:alpha:] [[:word:]] [:alpha:] [z-a] [a-c-e] [[:alpha:]-z]
        [[.ab.]] a\ a{} a{2,1} a{1,2,3} a{99999}";
    for pattern in words(valid).into_iter().chain(words(invalid)) {
        twins.agree(&["-nob", "-e", pattern, "text"]);
        twins.agree(&["-c", "-e", pattern, "text"]);
    }
}

#[test]
fn character_classes_in_both_locales() {
    let ascii = String::from_iter((1..128).map(char::from));
    let text = ascii + "żŻλΣ東é€«—٣\u{a0}\u{2003}\u{85}🙂\n";
    let Some(mut twins) = Twins::of(&[("text", text.as_bytes())], 50) else { return };
    for locale in ["C.UTF-8", "C"] {
        twins.locale = locale;
        for class in
            words("alnum alpha blank cntrl digit graph lower print punct space upper xdigit")
        {
            twins.agree(&["-ob", &format!("[[:{class}:]]"), "text"]);
        }
        for pattern in [".", "[^a]", r"\w", "[é]", "é+", "Ż"] {
            twins.agree(&["-obi", pattern, "text"]);
        }
    }
}

#[test]
fn several_patterns_and_literal_ones() {
    let Some(twins) = Twins::of(&[("text", &prose(100))], 97) else { return };
    for args in [
        &["-o", "-e", "the", "-e", "then", "text"][..],
        &["-n", "cat\n4+2", "text"],
        &["-c", "cat\n", "text"],
        &["-F", "-o", "a\n(x)\naaa\n\\\n3.14\n[y]\n$", "text"],
        &["-F", "-iw", "-e", "λόγος", "-e", "a", "text"],
        &["-e", "-b", "text"],
        &["-c", "--", "-b", "text"],
        &["-e", "(a", "-e", "b)", "text"],
        &["text", "--regexp=cat", "--line-number", "--byte-offset", "--max-count=3", "--context=1"],
        &["--ignore-case", "--word-regexp", "--only-matching", "--with-filename", "the", "text"],
        &["--invert", "--count", "--no-filename", "--text", "the", "text", "text"],
        &["--files-with-matches", "--colour=always", "the", "text"],
        &["--silent", "--after-context", "1", "--before-context=1", "the", "text"],
        &["-m", "-1", "-c", "the", "text"],
        &["-m0", "-c", "the", "text", "missing"],
    ] {
        twins.agree(args);
    }
}

#[test]
fn binary_data_and_invalid_utf8() {
    let files = [
        ("nul", &b"a cat\nand some more\nb\0cat\0\0cat\nend"[..]),
        ("latin", b"cat 1\nx\ncaf\xe9 cat\ny\ncat 3\n\xffcat\xff\nz\n"),
    ];
    let Some(mut twins) = Twins::of(&files, 1 << 20) else { return };
    for locale in ["C.UTF-8", "C"] {
        twins.locale = locale;
        for options in ["", "-a", "-c", "-ac", "-vc", "-l", "-q", "-ob", "-vn", "-aw", "-an -C1"] {
            for pattern in ["cat", "^cat$", "caf.", "absent"] {
                twins.agree(&words(&format!("{options} {pattern} nul latin")));
            }
        }
        for options in ["-C1", "-C2", "-B3", "-v -C1"] {
            for pattern in ["cat", "[xy]", "[13]", "z"] {
                twins.agree(&words(&format!("-n {options} {pattern} latin")));
            }
        }
        twins.agree(&[&b"-an"[..], b"caf\xe9", b"latin"].map(OsStr::from_bytes));
    }
}
