//! The text of one progress report. It uses no colour.

use crate::cli::common::units::size;

const SHORTEST_BAR: usize = 10;

/// How far the work has come.
pub struct Reading {
    pub read: u64,
    /// At least `read`.
    pub total: Option<u64>,
    pub per_second: u64,
}

impl Reading {
    /// The most that fits within a line of `width` columns.
    pub fn bar(&self, width: usize) -> String {
        // Filling the last column would wrap on some terminals.
        let room = width.saturating_sub(1);
        let (read, rate) = (size(self.read), format!("{:>11}/s", size(self.per_second)));
        let choices = match self.total {
            None => vec![format!("{read:>11} read {rate}"), format!("{read:>11} {rate}"), read],
            Some(total) => {
                let share = |whole: usize| {
                    (whole as u128 * u128::from(self.read) / u128::from(total.max(1))) as usize
                };
                let (percent, left) = (format!("{:>3}%", share(100)), self.time_left(total));
                let with_bar = |figures: String| {
                    let len = room.saturating_sub(percent.len() + figures.len() + 4);
                    let len = len.max(SHORTEST_BAR);
                    format!("{percent} [{:len$}] {figures}", "=".repeat(share(len)))
                };
                vec![
                    with_bar(format!("{read:>11} of {} {rate} {left:>3} left", size(total))),
                    with_bar(format!("{rate} {left:>3} left")),
                    format!("{percent} {rate} {left:>3} left"),
                    format!("{percent} {left}"),
                ]
            }
        };
        choices.into_iter().find(|line| line.len() <= room).unwrap_or_default()
    }

    pub fn sentence(&self) -> String {
        let (read, rate) = (size(self.read), size(self.per_second));
        match self.total {
            Some(total) => {
                format!("{read} of {}, {rate}/s, {} left", size(total), self.time_left(total))
            }
            None => format!("{read}, {rate}/s"),
        }
    }

    fn time_left(&self, total: u64) -> String {
        match (total - self.read).checked_div(self.per_second) {
            None => "?".into(),
            Some(seconds @ ..100) => format!("{seconds}s"),
            Some(seconds @ ..6000) => format!("{}m", seconds / 60),
            Some(seconds) => format!("{}h", seconds / 3600),
        }
    }
}
