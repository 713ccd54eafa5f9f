//! Sizes and ratios as people write and read them.

/// A count of bytes with an optional K, M, G or T (powers of 1024; `KB` and `KiB` mean the same).
pub fn parse_size(text: &str) -> Result<u64, String> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let shift = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(10),
        "M" | "MB" | "MIB" => Some(20),
        "G" | "GB" | "GIB" => Some(30),
        "T" | "TB" | "TIB" => Some(40),
        _ => None,
    };
    let Some(shift) = shift.filter(|_| !digits.is_empty()) else {
        return Err("a size is a whole number with an optional K, M, G or T".into());
    };
    let count = digits.parse::<u64>().ok();
    count.and_then(|count| count.checked_mul(1 << shift)).ok_or("the size is too large".into())
}

/// `512 B`, `1.50 MiB`.
pub fn size(bytes: u64) -> String {
    const UNITS: [&str; 7] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    match bytes.checked_ilog(1024).unwrap_or(0) as usize {
        0 => format!("{bytes} B"),
        power => format!("{:.2} {}", bytes as f64 / (1_u64 << (10 * power)) as f64, UNITS[power]),
    }
}

/// `bytes`, rounded up, as it would be given to a flag.
pub fn size_to_type(bytes: u64) -> String {
    match bytes.div_ceil(1 << 20) {
        mebibytes if mebibytes % 1024 == 0 => format!("{}G", mebibytes / 1024),
        mebibytes => format!("{mebibytes}M"),
    }
}

/// The compressed size as a fraction of the original, or `-` for an empty original.
pub fn ratio(compressed: u64, original: u64) -> String {
    match original {
        0 => "-".into(),
        _ => format!("{:.3}", compressed as f64 / original as f64),
    }
}

/// `1 file`, `2 files`.
pub fn counted(amount: impl ToString, noun: &str) -> String {
    let amount = amount.to_string();
    format!("{amount} {noun}{}", if amount == "1" { "" } else { "s" })
}
