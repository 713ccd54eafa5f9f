//! Long flags that are cut short.

use crate::support::{Folder, words};

#[test]
fn no_flag_of_grep_or_gzip_is_taken_for_another() {
    let help = String::from_utf8(Folder::with(&[]).hufzgrep("--help").stdout).unwrap();
    let words_of_help = help.split([' ', '\n', '[', ']', ',', ';', ':']);
    let ours: Vec<_> = words_of_help.filter_map(|word| word.strip_prefix("--")).collect();
    assert!(ours.contains(&"files-with-matches"));
    let theirs = "after-context basic-regexp before-context binary binary-files byte-offset color \
        context count dereference-recursive devices directories exclude exclude-dir exclude-from \
        extended-regexp file files-with-matches files-without-match fixed-regexp fixed-strings \
        group-separator help ignore-case include initial-tab invert-match label line-buffered \
        line-number line-regexp max-count no-filename no-group-separator no-ignore-case \
        no-messages null null-data only-matching perl-regexp quiet recursive regexp silent text \
        unix-byte-offsets version with-filename word-regexp \
        ascii best decompress fast force keep license list name no-name rsyncable stdout suffix \
        synchronous test to-stdout uncompress verbose";
    for flag in words(theirs).into_iter().filter(|flag| !ours.contains(flag)) {
        assert_eq!(ours.iter().find(|name| name.starts_with(flag)), None, "--{flag}");
    }
}

#[test]
fn every_abbreviation_of_a_release_keeps_its_meaning() {
    let folder = Folder::with(&[("text", b"a cat\nCat\ncats.\nx\n")]);
    // A flag's shortest abbreviation, the rest of it, its value, and a flag that does the same.
    for (shortest, rest, value, short) in [
        ("ex", "tended-regexp", "", "-E"),
        ("fix", "ed-strings", "", "-F"),
        ("er", "rors", "=1", "--errors=1"),
        ("ig", "nore-case", "", "-i"),
        ("wo", "rd-regexp", "", "-w"),
        ("reg", "exp", "=x", "-ex"),
        ("in", "vert-match", "", "-v"),
        ("of", "fsets", "", "--offsets"),
        ("p", "erl-regexp", "", "-P"),
        ("rec", "ursive", "", "-r"),
        ("t", "ext", "", "-a"),
        ("m", "ax-count", "=1", "-m1"),
        ("l", "ine-number", "", "-n"),
        ("by", "te-offset", "", "-b"),
        ("on", "ly-matching", "", "-o"),
        ("col", "or", "=always", "--color=always"),
        ("cou", "nt", "", "-c"),
        ("fil", "es-with-matches", "", "-l"),
        ("q", "uiet", "", "-q"),
        ("s", "ilent", "", "-q"),
        ("wi", "th-filename", "", "-H"),
        ("n", "o-filename", "", "-h"),
        ("a", "fter-context", "=1", "-A1"),
        ("be", "fore-context", "=1", "-B1"),
        ("con", "text", "=1", "-C1"),
    ] {
        let names = (0..=rest.len()).map(|length| format!("--{shortest}{}", &rest[..length]));
        let all: Vec<_> = names.filter(|name| name != "--file").map(|name| name + value).collect();
        let run = |flags: &str| folder.hufzgrep(&format!("{flags} -e cat text text"));
        let abbreviated = run(&all.join(" "));
        assert_eq!((abbreviated.status, &abbreviated), (Some(0), &run(short)), "{all:?}");
    }
}
