//! What `fairseat simulate --consent-curve` writes.

use std::path::Path;

use fairseat::{ConsentCurve, CurvePoint, Lottery, Market, Measure};
use fairseat_io::{
    Existing, Readers, printable,
    summary::{lottery, titled},
    words::{counted, number},
    write_consent_curve, write_curve_report, write_file,
};

use crate::{
    console::{Failure, say},
    output::to_private_stdout,
};

pub(crate) fn tell(
    (market, drawn, is_seed_new): (&Market, &Lottery, bool),
    curve: &ConsentCurve,
    html: Option<&Path>,
) -> Result<(), Failure> {
    let readers = Readers::of(market);
    to_private_stdout("the curve", &readers, |sink| write_consent_curve(curve, sink))?;
    let gain = |point: &CurvePoint| number(point.estimate(Measure::BetterOff).mean.round());
    let (plain, waived) = curve.points.split_at(curve.points.len() / 2);
    let mut rows = vec![("Consent", format!("{:>10}{:>17}", "better off", "--waive-lottery"))];
    let row = |(plain, waived): (&CurvePoint, _)| {
        format!("{:>4.0}%{:>19}{:>17}", 100.0 * plain.consent_rate, gain(plain), gain(waived))
    };
    let table: String = plain.iter().zip(waived).map(|pair| format!("\n  {}", row(pair))).collect();
    rows[0].1 += &table;
    rows.push(("Lottery", lottery(drawn, is_seed_new)));
    if let Some(path) = html {
        let (mut page, remedy) = (Vec::new(), "The table was written, but not the page.");
        write_curve_report(market, drawn, curve, &mut page)
            .map_err(|error| Failure::new(error, remedy))?;
        write_file(path, &page, Existing::Refuse, &readers)
            .map_err(|error| Failure::new(error, remedy))?;
        rows.push(("Page", printable(&path.to_string_lossy())));
    }
    say(titled(&format!("EADAM, mean of {}", counted(curve.lotteries, "draw")), market, &rows));
    Ok(())
}
