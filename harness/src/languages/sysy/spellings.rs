//! The other ways to write a numeral that C has, without its suffixes.

pub fn of(numeral: &str) -> Vec<String> {
    if let Some((digits, power)) = numeral.strip_prefix("0x").and_then(|rest| rest.split_once('p'))
    {
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let power: i32 = power.parse().unwrap_or_default();
        vec![
            numeral.to_uppercase(),
            format!("0x{whole}.{fraction}p{power}"),
            format!("0x.{whole}{fraction}P{}", power + 4),
            format!("0x{whole}{fraction}p{}", power - 4 * fraction.len() as i32),
        ]
    } else if let Some((whole, fraction)) =
        numeral.split_once('.').filter(|_| !numeral.contains('e'))
    {
        let short = if whole == "0" {
            format!(".{fraction}")
        } else {
            format!("{whole}.{}", fraction.trim_end_matches('0'))
        };
        vec![
            short.clone(),
            format!("{short}e+0"),
            format!("0{numeral}00"),
            format!("{whole}{fraction}e-{}", fraction.len()),
            format!(".{whole}{fraction}E{}", whole.len()),
        ]
    } else if let Some(value) =
        numeral.parse::<u32>().ok().filter(|value| value.to_string() == numeral)
    {
        vec![
            format!("00{value:o}"),
            format!("0x{value:X}"),
            format!("0X{value:x}"),
            format!("0x{value:08x}"),
        ]
    } else {
        Vec::new()
    }
}
