//! A JSON object written as it is made, so that a list of millions needs no memory.

use std::io::{self, Write};

use crate::cli::common::json::Value;
use crate::cli::explain::display::is_printable;
use crate::cli::explain::syntax::number::Scale;

/// An object with one field on each line.
pub struct Object<'a> {
    out: &'a mut dyn Write,
    separator: &'static str,
}

impl<'a> Object<'a> {
    pub fn begin(out: &'a mut dyn Write) -> io::Result<Self> {
        write!(out, "{{")?;
        Ok(Self { out, separator: "" })
    }

    pub fn field(&mut self, key: &str, value: impl Into<Value>) -> io::Result<()> {
        self.key(key)?;
        self.value(&value.into())
    }

    /// A field whose items each get a line.
    pub fn list(&mut self, key: &str, items: impl Iterator<Item = Value>) -> io::Result<()> {
        self.key(key)?;
        write!(self.out, "[")?;
        for (index, item) in items.enumerate() {
            write!(self.out, "{}\n    ", if index > 0 { "," } else { "" })?;
            self.value(&item)?;
        }
        write!(self.out, "\n  ]")
    }

    pub fn end(self) -> io::Result<()> {
        writeln!(self.out, "\n}}")
    }

    fn key(&mut self, key: &str) -> io::Result<()> {
        write!(self.out, "{}\n  \"{key}\": ", std::mem::replace(&mut self.separator, ","))
    }

    /// JSON lets control characters above U+001F stand in strings, but a terminal may act on them.
    fn value(&mut self, value: &Value) -> io::Result<()> {
        let mut text = String::new();
        for c in value.to_string().chars() {
            if matches!(c, ' '..='~') || is_printable(c) {
                text.push(c);
            } else {
                text.extend(c.encode_utf16(&mut [0; 2]).iter().map(|it| format!("\\u{it:04x}")));
            }
        }
        self.out.write_all(text.as_bytes())
    }
}

/// The number that `scaled` stands for: an integer where it is one that JSON readers can hold.
pub fn number(scaled: impl TryInto<i128>, scale: Scale) -> Value {
    let Ok(scaled) = scaled.try_into() else { return Value::Null };
    let one = scale.one().cast_signed();
    let whole = scaled / one;
    if scaled % one == 0 && (i64::MIN.into()..=u64::MAX.into()).contains(&whole) {
        Value::Integer(whole)
    } else {
        Value::Float(scaled as f64 / one as f64)
    }
}
