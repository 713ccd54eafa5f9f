//! Texts that look like records, made from any bytes.

/// The encoder looks at no shorter text.
const SHORTEST: usize = 6000;

/// Lines in the syntax that `style` picks. `recipe` is cut at line feeds into patterns, and those
/// at commas into fields, which hold any other bytes. Each `#` becomes a counter, each `?` a digit,
/// each `%` a hexadecimal digit, `$` a date and `~` a double. A high bit of `style` makes long
/// lines.
pub fn text(style: u8, recipe: &[u8]) -> Vec<u8> {
    let syntaxes = [
        ("", ",", ""),
        ("", ";", "\r"),
        ("", "\t", ""),
        ("at ", " then ", "."),
        ("{\"n\":", ",\"k\":", "}"),
        (" <a n=\"", "\"/><b>x</b><c d=\"", "\"></c>"),
        ("- id: ", "\n  key: ", "\n  a: 1\n  b: 2"),
        ("@", "\n", "\n+"),
        ("INSERT INTO t VALUES (", ",", "),(0,'a');"),
        ("ROW  10000", "   ", "  1"),
        ("id\tgene\tn=", ";k=", ""),
    ];
    let (opening, between, closing) = syntaxes[usize::from(style) % syntaxes.len()];
    let (mut text, mut noise) = (Vec::new(), u32::from(style));
    for (row, pattern) in recipe.split(|&byte| byte == b'\n').cycle().enumerate() {
        text.extend(format!("{opening}{row}{between}").bytes());
        for &byte in pattern {
            noise = noise.wrapping_mul(0x2C92_77B5).wrapping_add(0xAC56_4B05);
            match byte {
                b',' => text.extend(between.bytes()),
                b'#' => text.extend((row * usize::from(style)).to_string().bytes()),
                b'?' => text.push(b'0' + (noise >> 24) as u8 % 10),
                b'%' => text.push(b"0123456789abcdef"[(noise >> 28) as usize]),
                b'$' => text
                    .extend(format!("{} {} 2024", ["May", "June"][row % 2], noise >> 27).bytes()),
                b'~' => text.extend(format!("{:.15}", f64::from(noise >> 16) / 100.0).bytes()),
                _ => text.push(byte),
            }
        }
        text.extend(closing.bytes().chain([if style < 128 || row % 100 == 99 {
            b'\n'
        } else {
            b'\t'
        }]));
        if text.len() >= SHORTEST {
            break;
        }
    }
    text.truncate(4 * SHORTEST);
    text
}
