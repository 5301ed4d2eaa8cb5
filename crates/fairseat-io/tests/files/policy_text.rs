//! The text of a policy: what it means, and where a mistake in it is shown.

use fairseat::{
    BlockSize, DateTime, Definition, Policy, PolicyBlock, Relation, Rounding, Route, Term, Unfilled,
};
use fairseat_io::{POLICY_SCHEMA, parse_policy, write_policy};
use serde_json::Value;

fn written(policy: &Policy) -> String {
    let mut text = Vec::new();
    write_policy(policy, &mut text).unwrap();
    String::from_utf8(text).unwrap()
}

#[test]
fn every_key_has_its_typed_value() {
    let text = r#"
title = "Rules"
order = ["Near", "2 * maths - 0.5 * `2nd mark` desc"]
[facts]
near = { is = "zone = school.zone or school = 'St. John''s'", label = "lives near" }
[[block]]
name = "young"
label = "seats for the young"
where = "NOT school.closed"
seats = "12.5%"
round = "up"
for = "born >= '2020-09-01' and born < 2021-09-01T08:30 or not late"
order = []
unfilled = "empty"
[[block]]
name = "kept"
seats = "school.kept"
[[block]]
name = "open"
[[route]]
blocks = ["open"]
"#;
    let (fact, day) = (Term::fact, |year| DateTime::new(year, 9, 1).unwrap());
    let near = [
        fact("zone").compared(Relation::Equal, Term::of_school("zone")),
        Term::School.compared(Relation::Equal, Term::Text("St. John's".into())),
    ];
    let born = [(Relation::AtLeast, day(2020)), (Relation::Less, day(2021).at(8, 30, 0).unwrap())];
    let born = Term::All(
        born.map(|(relation, date)| fact("born").compared(relation, Term::Date(date))).into(),
    );
    let young =
        PolicyBlock::new("young", BlockSize::Percent("12.5".parse().unwrap(), Rounding::Up))
            .with_label("seats for the young")
            .with_schools(!Term::of_school("closed"))
            .with_eligible(Term::Any(vec![born, !fact("late")]), Unfilled::Empty)
            .with_order(Vec::<Term>::new());
    let points =
        Term::Sum(vec![(2.into(), fact("maths")), ("-0.5".parse().unwrap(), fact("2nd mark"))]);
    let expected = Policy::new()
        .with_title("Rules")
        .with_order([fact("near").into(), points.descending()])
        .with_fact(Definition::new("near", Term::Any(near.into())).with_label("lives near"))
        .with_block(young)
        .with_block(PolicyBlock::new("kept", BlockSize::OfSchool("kept".into())))
        .with_block(PolicyBlock::new("open", BlockSize::Rest))
        .with_route(Route::new(None, ["open"]));
    assert_eq!(parse_policy(text).unwrap(), expected);
    assert_eq!(parse_policy(&written(&expected)).unwrap(), expected);
    assert_eq!(parse_policy("# Nothing yet.\n").unwrap(), Policy::new());
    let looks_like_a_date = fact("code").compared(Relation::Equal, Term::Text("2020-01-01".into()));
    assert!(write_policy(&Policy::new().with_order([looks_like_a_date]), Vec::new()).is_err());
}

#[test]
fn a_mistake_shows_its_line_with_the_place_marked() {
    let error = parse_policy("title = \"Zoë\"\norder = [\"école\", \"a == 1\"]\n").unwrap_err();
    let expected = "policy, line 2: a condition cannot have == here
  2 | order = [\"école\", \"a == 1\"]
    |                      ^^
  help: Compare with one of = != < <= > >=.";
    assert_eq!(error.to_string(), expected);
}

/// Each text has its mistake between « and ».
#[test]
fn each_mistake_is_marked_and_has_its_remedy() {
    let block = |rest: &str| format!("[[block]]\nname = \"a\"\n{rest}\n[[block]]\nname = \"open\"");
    let cases = [
        ("«ordre» = []".into(), "Did you mean \"order\"?"),
        ("«[families]»".into(), "does not say who the siblings are"),
        ("[families]\nlinks = «\"../x.csv\"»".into(), "without a folder"),
        ("[families]\ncolumn = \"a\"\ntwins = «\"yes\"»".into(), "without quotes"),
        ("[guarantee]\nschool = \"a\"\nfor = «\"b\"»".into(), "not both"),
        ("«[fallback]»".into(), "order = []"),
        ("[lottery]\nper = «\"household\"»".into(), "\"student\" or \"family\""),
        ("order = «\"a\"»".into(), "must be a list"),
        ("order = [«3»]".into(), "must be text"),
        ("order = [\"a and«\"»]".into(), "a value is missing"),
        ("order = [\"has «sibling»\"]".into(), "as in has_sibling"),
        ("order = [\"1 < a «<» 3\"]".into(), "Join two comparisons"),
        ("order = [\"«(»a or b\"]".into(), "never closed"),
        ("order = [\"a = «'»x\"]".into(), "never closed"),
        ("order = [\"a «*» b\"]".into(), "must be a number"),
        ("order = [\"a «/» 2\"]".into(), "0.5 * maths"),
        ("order = [\"a < «2km»\"]".into(), "with no unit"),
        ("order = [\"a < «'2021-02-29'»\"]".into(), "does not exist"),
        ("order = [\"a = «''»\"]".into(), "blank"),
        ("order = [\"student«.»zone\"]".into(), "Name a student's alone"),
        ("order = [\"__import__«(»'os')\"]".into(), "should end before this"),
        ("order = [«\"a > 1 desc\"»]".into(), "is a condition, where a number or a date"),
        ("order = [«\"a < 'x'\"»]".into(), "Text takes only = and !="),
        ("order = [\"a = 'x'\", \"«a» desc\"]".into(), "\"a\" is used as text"),
        ("order = [\"a = b\", \"a > 1\", \"not «b»\"]".into(), "\"b\" is used as a number"),
        ("[facts]\norder = «[\"a\"]»".into(), "move it above [facts]"),
        ("[facts]\na = { «lable» = \"x\" }".into(), "Did you mean \"label\"?"),
        ("[facts]\na = { is = \"b\" }\nb = { is = \"not «a»\" }".into(), "defined by itself"),
        ("[facts]\nin_zone = {}\n«InZone» = {}".into(), "the same name"),
        ("«[block]»\nname = \"a\"".into(), "in double brackets"),
        ("«[[block]]»\nseats = 1".into(), "has no name"),
        (block("«seat» = 1"), "Did you mean \"seats\"?"),
        (block("seats = «0.3»"), "a share such as \"30%\""),
        (block("seats = «-1»"), "a whole number"),
        (block("seats = «\"kept\"»"), "school.reserved"),
        (block("seats = «\"130%\"»"), "from 0% to 100%"),
        (block("seats = 1\nround = «\"up\"»"), "only a share"),
        (block("seats = \"1%\"\nround = «\"half\"»"), "\"nearest\""),
        (block("for = «\"x\"»"), "unfilled = \"empty\""),
        (block("unfilled = «\"opne\"»"), "Did you mean \"open\"?"),
        (block("unfilled = «\"a\"»"), "only to a later one"),
        (block("where = \"«kind» = 'arts'\""), "school.NAME"),
        (block("unfilled = «\"open\"»") + "\n[[route]]\nblocks = []", "routes cannot be combined"),
        (block("") + "\n[[route]]\nblocks = [\"a\", «\"opn\"»]", "Did you mean \"open\"?"),
        (block("") + "\n[[route]]\nblocks = []\n«[[route]]»\nblocks = []", "nobody is left"),
        ("[[block]]\nname = \"a\"\n[[block]]\nname = «\"a\"»".into(), "Name each block once"),
    ];
    for (text, words) in cases {
        let (before, rest): (&str, _) = text.split_once('«').unwrap();
        let shown = parse_policy(&text.replace(['«', '»'], "")).unwrap_err().to_string();
        let line = before.rsplit('\n').next().unwrap();
        let mark = format!("| {}{}\n", " ".repeat(line.len()), "^".repeat(rest.find('»').unwrap()));
        let place = format!("policy, line {}: ", before.matches('\n').count() + 1);
        assert!(
            shown.starts_with(&place) && shown.contains(&mark) && shown.contains(words),
            "{text}\n{shown}"
        );
    }
}

#[test]
fn length_and_depth_have_limits() {
    let refusal = |term: String| {
        parse_policy(&format!("order = [\"{term}\"]"))
            .err()
            .map(|error| error.problems()[0].message.clone())
    };
    let nested = |depth| "(".repeat(depth) + "a" + &")".repeat(depth);
    assert_eq!([refusal(nested(32)), refusal("a".repeat(4_096))], [None, None]);
    for deep in [nested(33), "not ".repeat(1_000) + "a", "2*".repeat(2_000) + "a"] {
        assert_eq!(refusal(deep).unwrap(), "a condition has at most 32 levels");
    }
    assert_eq!(refusal("a".repeat(4_097)).unwrap(), "a condition has at most 4096 characters");
    assert_eq!(refusal("a".repeat(1 << 20)).unwrap(), "has more than 1048576 bytes");
    assert!(parse_policy(&format!("order = {}", "[".repeat(100_000))).is_err());
    let shown = parse_policy("order = [\"a\u{202e}\\u001b[2J\"]").unwrap_err().to_string();
    assert!(!shown.contains(['\u{202e}', '\u{1b}']), "{shown}");
}

#[test]
fn the_schema_has_the_keys_that_are_read() {
    let schema: Value = serde_json::from_str(POLICY_SCHEMA).unwrap();
    let own = &schema["properties"];
    for (start, table) in [
        ("", &schema),
        ("[facts.a]", &own["facts"]["additionalProperties"]),
        ("[[block]]", &own["block"]["items"]),
        ("[[route]]", &own["route"]["items"]),
    ] {
        let keys: Vec<_> =
            table["properties"].as_object().unwrap().keys().map(String::as_str).collect();
        let error = parse_policy(&format!("{start}\nzzz = 1")).unwrap_err();
        assert_eq!(error.problems()[0].remedy, format!("The keys here are {}.", keys.join(", ")));
        assert_eq!(table["additionalProperties"], false);
    }
}
