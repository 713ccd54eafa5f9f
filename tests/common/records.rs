//! Seeded tables, logs and JSON. Each function takes its numbers from `below`, which gives one
//! that is less than its argument.

const CITIES: [&str; 7] = ["Oslo", "Lima", "San Juan", "Accra", "Hanoi", "Wellington", "Reykjavík"];
const NAMES: [&str; 9] = ["id", "time", "city", "code", "price", "paid", "reading", "host", "gate"];

/// Rows with a column for each form of list, without their heading.
pub fn rows(count: usize, mut below: impl FnMut(usize) -> usize) -> Vec<[String; 9]> {
    let mut second = 0;
    let row = |index: usize| {
        second += below(40);
        let (city, cents) = (below(CITIES.len()), below(90_000));
        let paid = cents + below(8);
        [
            (70_000 + index).to_string(),
            format!("2024-03-{:02}T{}Z", 1 + second / 86_400 % 28, clock(second)),
            CITIES[city].to_owned(),
            format!("{:04}", 137 * city),
            format!("{}.{:02}", cents / 100, cents % 100),
            if below(30) == 0 { "NA".into() } else { format!("{}.{:02}", paid / 100, paid % 100) },
            ((below(4000) as f64 - 900.0) / 100.0).to_string(),
            format!("10.{}.{}.{}", city, below(200), below(256)),
            if below(2) == 0 { String::new() } else { (index + below(900)).to_string() },
        ]
    };
    (0..count).map(row).collect()
}

fn clock(second: usize) -> String {
    format!("{:02}:{:02}:{:02}", second / 3600 % 24, second / 60 % 60, second % 60)
}

/// CSV with a heading.
pub fn table(count: usize, below: impl FnMut(usize) -> usize) -> String {
    let lines = rows(count, below).into_iter().map(|row| row.join(","));
    std::iter::once(NAMES.join(",")).chain(lines).map(|line| line + "\n").collect()
}

/// One object to a line.
pub fn json_lines(count: usize, below: impl FnMut(usize) -> usize) -> String {
    let object = |[id, time, city, code, price, _, reading, host, gate]: [String; 9]| {
        let gate = if gate.is_empty() { gate } else { format!(r#","gate":{gate}"#) };
        let place = format!(r#"{{"city":"{city}","code":"{code}"{gate}}}"#);
        format!(
            r#"{{"id":{id},"time":"{time}","place":{place},"at":[{price},{reading}],"host":"{host}"}}"#
        ) + "\n"
    };
    rows(count, below).into_iter().map(object).collect()
}

/// An application's log, with a few sorts of message.
pub fn log(count: usize, mut below: impl FnMut(usize) -> usize) -> String {
    let rows = rows(count, &mut below);
    let line = |[id, time, city, _, price, _, _, host, _]: [String; 9]| match below(4) {
        0 => format!("{time} INFO  order {id} from {city} accepted at {price}\n"),
        1 => format!("{time} DEBUG pool has {} of 64 connections in use\n", below(64)),
        2 => format!("{time} WARN  {host} took {} ms to answer request {id}\n", below(3000)),
        _ => format!("{time} INFO  checkpoint {id} written\n"),
    };
    rows.into_iter().map(line).collect()
}

/// XML with attributes, an empty element and an optional one.
pub fn xml(count: usize, below: impl FnMut(usize) -> usize) -> String {
    let element = |[id, time, city, code, price, _, reading, _, gate]: [String; 9]| {
        let gate = if gate.is_empty() { gate } else { format!("    <gate>{gate}</gate>\n") };
        format!(
            "  <order id=\"{id}\">\n    <time>{time}</time>\n    <city>{city}</city>\n{gate}    \
             <place code=\"{code}\" reading=\"{reading}\"/>\n    <price>{price}</price>\n  </order>\n"
        )
    };
    format!(
        "<orders>\n{}</orders>\n",
        String::from_iter(rows(count, below).into_iter().map(element))
    )
}

/// YAML in which an optional key repeats another's value.
pub fn yaml(count: usize, below: impl FnMut(usize) -> usize) -> String {
    let entry = |[id, time, city, _, price, _, _, host, gate]: [String; 9]| {
        let refund = if gate.is_empty() { gate } else { format!("  refund: {price}\n") };
        format!(
            "- id: {id}\n  time: '{time}'\n  from:\n    city: {city}\n    host: {host}\n  price: {price}\n{refund}"
        )
    };
    rows(count, below).into_iter().map(entry).collect()
}

/// Sequencer reads of four lines each, whose qualities drift.
pub fn fastq(count: usize, mut below: impl FnMut(usize) -> usize) -> String {
    let read = |index: usize| {
        let bases = String::from_iter((0..60).map(|_| ['A', 'C', 'G', 'T'][below(4)]));
        let drift = |quality: &mut usize, _| {
            *quality = (*quality + below(3) + 29) % 30;
            Some(char::from(b'A' + *quality as u8))
        };
        let qualities = String::from_iter((0..60).scan(20, drift));
        format!("@run7:{}:{}\n{bases}\n+\n{qualities}\n", 3 * index, below(2000))
    };
    (0..count).map(read).collect()
}

/// Rows of SQL, `per_line` to a statement.
pub fn inserts(count: usize, per_line: usize, below: impl FnMut(usize) -> usize) -> String {
    let tuple = |[id, time, city, _, price, ..]: &[String; 9]| {
        format!("({id},'{time}','{city}, (it\\'s near)',{price})")
    };
    let line = |rows: &[_]| {
        format!("INSERT INTO orders VALUES {};\n", Vec::from_iter(rows.iter().map(tuple)).join(","))
    };
    rows(count, below).chunks(per_line).map(line).collect()
}

/// Lines of fixed columns, some of which touch.
pub fn fixed_columns(count: usize, mut below: impl FnMut(usize) -> usize) -> String {
    let mut place = [0i64; 2];
    let line = |index: usize| {
        place = place.map(|it| it + below(2001) as i64 - 1000);
        let ([x, y], name) = (place.map(|it| it as f64 / 1e3), ["N", "CA", "C", "O"][index % 4]);
        format!(
            "ATOM  {index:5}  {name:<3}{:4}    {x:9.3}{y:9.3}  1.00{:6.2}\n",
            index / 4,
            90.0 + below(2000) as f64 / 100.0
        )
    };
    (0..count).map(line).collect()
}

/// Lines of 60 cells that have subfields, after some that name the line.
pub fn genotypes(count: usize, mut below: impl FnMut(usize) -> usize) -> String {
    let line = |index: usize| {
        let start =
            format!("chr1\t{}\tPASS\tDP={};AF=0.{}\tGT:AD:GQ", 900 * index, below(999), below(99));
        let cell = |_| {
            let depth = below(30);
            format!("\t0/{}:{depth},{}:{}", below(2), below(3), 3 * depth + below(2))
        };
        start + &String::from_iter((0..60).map(cell)) + "\n"
    };
    (0..count).map(line).collect()
}

/// A table of `width` columns, each of which varies a little about a mean of its own.
pub fn matrix(count: usize, width: usize, mut below: impl FnMut(usize) -> usize) -> String {
    let means = Vec::from_iter((0..width).map(|_| below(99)));
    let line = |_| {
        Vec::from_iter(means.iter().map(|mean| format!("{mean}.{}", below(3)))).join("\t") + "\n"
    };
    (0..count).map(line).collect()
}

/// As C's `%.17g` prints a `number` from 0.001 to 10^16.
pub fn with_17_digits(number: f64) -> String {
    let exponent: i32 = format!("{number:.16e}").split('e').nth(1).unwrap().parse().unwrap();
    let digits = format!("{number:.0$}", (16 - exponent) as usize);
    digits.trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// A UUID of 128 random bits.
pub fn uuid(mut below: impl FnMut(usize) -> usize) -> String {
    let [a, b, c, d, e, f, g, h] = [(); 8].map(|()| below(1 << 16));
    format!("{a:04x}{b:04x}-{c:04x}-{d:04x}-{e:04x}-{f:04x}{g:04x}{h:04x}")
}

/// The days from Monday, 1 January 1990 on, as a weekday, a month, a day and a year.
pub fn days() -> impl Iterator<Item = (&'static str, &'static str, usize, usize)> {
    let months =
        "January February March April May June July August September October November December";
    let of_year = move |year: usize| {
        let lengths =
            [31, 28 + usize::from(year.is_multiple_of(4)), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
        months
            .split(' ')
            .zip(lengths)
            .flat_map(move |(month, len)| (1..=len).map(move |day| (month, day, year)))
    };
    let weekdays = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(' ').cycle();
    weekdays
        .zip((1990..2100).flat_map(of_year))
        .map(|(weekday, (month, day, year))| (weekday, month, day, year))
}

/// A table with a column for each spelling of transform 9, a sum, and a title with its address.
pub fn spellings(count: usize, mut below: impl FnMut(usize) -> usize) -> String {
    let line = |(index, (weekday, month, day, year)): (usize, (&str, &str, usize, usize))| {
        let (net, tax) = (below(1 << 20), below(1 << 20));
        let title =
            Vec::from_iter((0..3).map(|_| format!("{}{}", NAMES[below(9)], NAMES[below(9)])))
                .join(" ");
        let (short, address) = ((1000 + below(90_000)) as f64 / 1e3, title.replace(' ', "_"));
        format!(
            "{weekday} {day} {} {year}\t{}\t0x{:08x}\t{}\t{short:.15}\t{net}\t{tax}\t{}\t{title}\t/wiki/{address}\n",
            &month[..3],
            uuid(&mut below),
            0xABCD_E000 + 56 * index + 8 * below(7),
            with_17_digits(short),
            net + tax,
        )
    };
    days().enumerate().take(count).map(line).collect()
}
