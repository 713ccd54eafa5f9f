//! `hufzexplain code`: from symbols and weights to a code, and from the code to a report.

mod book;
mod count;
mod json;
mod report;
mod text;

use std::io::Write;

use anyhow::{Context, Result};

use crate::cli::common::streams::OUTPUT;
use crate::cli::explain::args::{CodeArgs, CodeFormat};
use crate::cli::explain::draw;
use report::Report;

pub fn run(args: &CodeArgs, out: &mut dyn Write) -> Result<()> {
    let report = Report::new(args)?;
    match args.format {
        CodeFormat::Text => text::write(out, &report),
        CodeFormat::Json => json::write(out, &report),
        CodeFormat::Dot => draw::write_dot(out, &report.tree()?, &report.caption()),
        CodeFormat::Svg => draw::write_svg(out, &report.tree()?, &report.caption()),
    }
    .context(OUTPUT)
}
