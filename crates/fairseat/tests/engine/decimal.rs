//! Exact numbers.

use fairseat::{Decimal, ParseDecimalError};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn parse(text: &str) -> Decimal {
    text.parse().unwrap_or_else(|error| panic!("{text} {error}"))
}

/// Doubles tell apart any two numbers of up to 15 digits.
#[test]
fn short_numbers_order_as_doubles_do_and_print_back() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let mut number = || {
        let (whole, fraction) = (rng.random_range(-120..120), rng.random_range(0..30));
        let power = if rng.random() { rng.random_range(-2..3) } else { rng.random_range(-60..60) };
        format!("{whole}.{fraction:02}e{power}")
    };
    for _ in 0..50_000 {
        let (a, b) = (number(), number());
        let double = |text: &str| text.parse::<f64>().unwrap();
        assert_eq!(
            parse(&a).partial_cmp(&parse(&b)),
            double(&a).partial_cmp(&double(&b)),
            "{a} {b}"
        );
        assert_eq!(double(&parse(&a).to_string()), double(&a));
    }
}

#[test]
fn numbers_that_doubles_confuse_stay_apart() {
    let ascending = [
        "-9.999999999999999999999999999999999e999",
        "-1e-999",
        "0",
        "1.000000000000000000000000000000001e-999",
        "0.1",
        "0.1000000000000000000000000000000001",
        "9007199254740992",
        "9007199254740993",
        "9999999999999999999999999999999999",
        "1e34",
        "9.999999999999999999999999999999999e999",
    ]
    .map(parse);
    assert!(ascending.is_sorted_by(|a, b| a < b));
    assert!(ascending.iter().all(|number| parse(&number.to_string()) == *number));
}

#[test]
fn spellings_of_one_number_are_equal() {
    let padded = format!("{0}30.{0}", "0".repeat(50));
    for text in ["30", "+30", "030", "30.", "30.000", "3e1", "0.3E+2", "300e-1", &padded] {
        assert_eq!(parse(text), Decimal::from(30));
        assert_eq!(parse(text).to_string(), "30");
        assert_eq!(parse(text).to_u32(), Some(30));
    }
    assert_eq!(["-1", "0.5", "4294967296", "1e40"].map(|text| parse(text).to_u32()), [None; 4]);
    assert_eq!(parse("-0.0"), Decimal::from(0));
    assert_eq!(parse("-.050").to_string(), "-0.05");
    assert_eq!(format!("{:>6}", parse("-1.5")), "  -1.5");
}

#[test]
fn other_text_is_refused() {
    for text in [
        "", ".", "-", "e5", "1e", "1,5", "1 000", "1_000", "--1", "1.2.3", "NaN", "inf", "0x1f",
        "٣",
    ] {
        assert_eq!(text.parse::<Decimal>(), Err(ParseDecimalError::NotANumber), "{text}");
    }
    assert_eq!("1".repeat(35).parse::<Decimal>(), Err(ParseDecimalError::TooManyDigits));
    for text in ["1e1000", "0.1e-999", "1e2147483647"] {
        assert_eq!(text.parse::<Decimal>(), Err(ParseDecimalError::OutOfRange), "{text}");
    }
}
