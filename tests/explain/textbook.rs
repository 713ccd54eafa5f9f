//! Worked examples with known answers. Figures are rounded to four places.

use serde_json::{Value, json};

use crate::program::{assert_refused, json};

#[track_caller]
fn assert_close(figure: &Value, expected: f64) {
    assert!((figure.as_f64().unwrap() - expected).abs() <= 0.000_05, "{figure} is not {expected}");
}

#[test]
fn texts() {
    let cases = [
        ("ΑΠΑΟΥ!Ο!ΜΟ!ΑΠ!ΟΡΑΟΑΜΑΒΠΟΡΟΡΡΡ", "chars", 80, 87, 2.7586),
        ("L!HS!E!OH!LOLS!HLS!LH", "chars", 51, 63, 2.4286),
        ("ΑΑΥΥΥΒΚΚΛΛΥΥΚΑΑ", "chars", 33, 45, 2.2),
        ("ABRACADABRA", "chars", 23, 33, 2.0909),
        ("sialababamakniewiedzialajak", "chars", 90, 108, 3.3333),
        ("one two three one two one one one two three four five", "words", 25, 36, 2.0833),
    ];
    for (text, unit, total_bits, fixed_bits, mean_length) in cases {
        let report = json(&["code", "--text", text, "--symbols", unit, "--encode", text]);
        assert_eq!(report["total_bits"], total_bits);
        assert_eq!(report["fixed_bits"], fixed_bits);
        assert_close(&report["mean_length"], mean_length);

        let bits = report["encoded"].as_str().unwrap();
        assert_eq!(bits.len(), total_bits);
        assert_eq!(json(&["--text", text, "--symbols", unit, "--decode", bits])["decoded"], text);
    }
}

#[test]
fn weights() {
    let cases = [
        ("a=0.2,b=0.4,c=0.2,d=0.1,e=0.1", [2.2, 0.16, 2.1219]),
        ("a=0.4,b=0.25,c=0.1,d=0.1,e=0.1,f=0.05", [2.3, 1.71, 2.2414]),
        ("a=0.3,b=0.15,c=0.15,d=0.15,e=0.15,f=0.1", [2.55, 0.2475, 2.4955]),
        ("a=0.15,b=0.25,c=0.05,d=0.1,e=0.2,f=0.15,g=0.1", [2.7, 0.51, 2.666]),
        ("A=70,B=3,C=20,D=37", [1.6385, 0.5847, 1.5378]),
        ("A=40,B=30,C=6,D=5,E=4,F=3", [1.9545, 1.2707, 1.9145]),
        (
            "E=125,T=93,A=80,O=76,I=73,N=71,S=65,R=61,H=55,L=41,D=40,C=31,U=27",
            [3.6229, 0.3733, 3.5847],
        ),
        ("a=10,b=50,c=15,d=60,e=20,f=20,g=30,h=150", [2.493, 1.9119, 2.4637]),
    ];
    let reports = cases.map(|(weights, [mean_length, variance, entropy])| {
        let report = json(&["code", "--weights", weights]);
        assert_close(&report["mean_length"], mean_length);
        assert_close(&report["variance"], variance);
        assert_close(&report["entropy"], entropy);
        assert_eq!(report["kraft_sum"], 1.0);
        report
    });
    for (report, total_bits) in reports[4..].iter().zip([213, 172, 3036, 885]) {
        assert_eq!(report["total_bits"], total_bits);
    }
    assert_eq!(reports[6]["fixed_bits"], 3352);
    assert_eq!(reports[7]["fixed_bits"], 1065);

    let newest = json(&["--weights", cases[0].0, "--ties", "newest"]);
    assert_close(&newest["mean_length"], 2.2);
    assert_close(&newest["variance"], 1.36);
}

#[test]
fn tables() {
    let cases = [
        ("Α=01,Β=11111,Π=110,Ο=00,Υ=11110,!=101,Μ=1110,Ρ=100", "1110110100011111100101", "ΜΠΡΑΒΟ!"),
        ("L=10,!=00,H=11,S=010,E=0111,O=0110", "11 0111 10 10 0110 00", "HELLO!"),
        ("Α=01,Υ=00,Β=111,Κ=10,Λ=110", "10 01 111 01 110 01", "ΚΑΒΑΛΑ"),
        ("A=0,B=11,C=1011,D=1010,E=1001,F=1000", "1101011111001011", "BACBEAB"),
    ];
    for (table, bits, message) in cases {
        let report = json(&["--table", table, "--decode", bits, "--encode", message]);
        assert_eq!(report["decoded"], message);
        assert_eq!(report["encoded"], bits.replace(' ', ""));
    }
    let ambiguous = ["--table", "A=0,B=000,C=11,D=1", "--decode", "111000"];
    assert_refused(&ambiguous, b"", "not prefix-free: A=0 is a prefix of B=000");
}

#[test]
fn heap() {
    let report = json(&["heap", "15", "20", "9", "5", "10", "2", "8", "6", "1"]);
    assert_eq!(report["array"], json!([1, 2, 5, 6, 10, 15, 8, 20, 9]));
    assert_eq!(report["sorted"], json!([1, 2, 5, 6, 8, 9, 10, 15, 20]));
}

#[test]
fn distances() {
    for (a, b) in [("kitten", "sitting"), ("żółw", "zolw"), ("", "abc")] {
        assert_eq!(json(&["distance", a, b])["distance"], 3);
    }
}

#[test]
fn searches() {
    let report = json(&["search", "ababaca", "bacbababacabababaca"]);
    assert_eq!(report["prefix_function"], json!([0, 0, 1, 2, 3, 0, 1]));
    assert_eq!(report["offsets"], json!([4, 12]));

    let report = json(&["search", "aa", "aaaa"]);
    assert_eq!(report["prefix_function"], json!([0, 1]));
    assert_eq!(report["offsets"], json!([0, 1, 2]));
}
