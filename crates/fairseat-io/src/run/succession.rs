//! The settings that a later round takes over from the result before it.

use std::path::{Path, PathBuf};

use serde_json::Value;

use super::{
    digest::{FileDigest, digest_file},
    findings::VerifyError,
    inputs::Source,
    options::RunOptions,
    record::Record,
};
use crate::read::{Folder, POLICY_FILE, ReadOptions};

impl RunOptions {
    /// The round after the one in this result folder, on the market of `read`. The mechanism, the consent and the lottery are those of the result.
    /// So are the policy and the options for reading, unless `read` has its own. All wait, until [`Self::with_responses`] says otherwise.
    ///
    /// ```
    /// use fairseat::Generator;
    /// use fairseat_io::{Existing, ReadOptions, RunOptions, verify, write_market, write_result};
    ///
    /// let folder = tempfile::tempdir()?;
    /// let [district, first, second, responses] = ["district", "first", "second", "responses.csv"].map(|name| folder.path().join(name));
    /// write_market(&Generator::city().with_students(300).generate("1")?, &district, Existing::Refuse)?;
    /// let read = ReadOptions::default().with_market(&district);
    /// let run = RunOptions::new(read.clone()).with_seed("2026").run()?;
    /// write_result(&run.loaded, &run.outcome, &first, Existing::Refuse)?;
    ///
    /// std::fs::write(&responses, "student,response\na1,withdraw\n")?;
    /// let run = RunOptions::after(&first, read)?.with_responses(responses).run()?;
    /// write_result(&run.loaded, &run.outcome, &second, Existing::Refuse)?;
    /// assert!(verify(&second, &ReadOptions::default())?.is_intact());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the folder has no record, or its policy is needed and is gone.
    pub fn after(result: impl AsRef<Path>, read: ReadOptions) -> Result<Self, VerifyError> {
        let folder = result.as_ref();
        let mut options = Self::inherited(folder, &Record::read(folder)?.0, read)?;
        options.response_columns.clear();
        (options.after, options.responses, options.no_response, options.late) =
            (Some(folder.into()), None, None, None);
        Ok(options)
    }

    /// The run that the folder records: on the inputs of `read` if that has a market, and otherwise on its own.
    #[doc(hidden)]
    pub fn of_result(folder: &Path, read: ReadOptions) -> Result<Self, VerifyError> {
        let (record, _) = Record::read(folder)?;
        let own = record.located(folder);
        let mut options = match read.market.is_some() || !read.files.is_empty() {
            true => Self::inherited(folder, &record, read)?,
            false => {
                let read = ReadOptions {
                    market: own.read.market.clone(),
                    files: own.read.files.clone(),
                    ..overlaid(&own.read, read)
                };
                let policy = read.policy.clone().or(own.read.policy.clone());
                own.with_read(ReadOptions { policy, ..read })
            }
        };
        options.after = record.after.as_ref().map(|link| link.locate(folder));
        Ok(options)
    }

    fn inherited(folder: &Path, record: &Record, given: ReadOptions) -> Result<Self, VerifyError> {
        let mut own = record.located(folder);
        // That is how a result of the first release passes over a policy.
        own.read.policy_text.take_if(|_| record.reading.is_none());
        let mut read = overlaid(&own.read, given);
        let has_its_own = |market: &PathBuf| {
            Folder::list(market).is_ok_and(|listed| !listed.named(POLICY_FILE).is_empty())
        };
        if let Some((source, file)) =
            policy_of(record).filter(|_| read.policy.is_none() && read.policy_text.is_none())
            && (source.is_policy || !read.market.as_ref().is_some_and(has_its_own))
        {
            // The original comes before a copy, since the links beside it may have been brought up to date.
            let original = source.file(source.given.as_ref(), file);
            let is_same = digest_file(&original, &file.file).is_ok_and(|found| found == *file);
            let path = if is_same && source.is_kept {
                original
            } else {
                source.file(&source.locate(folder, &Self::default()), file)
            };
            read.policy =
                Some(path.is_file().then(|| path.clone()).ok_or(VerifyError::NoPolicy { path })?);
        }
        Ok(own.with_read(read))
    }
}

/// The source that has the record's policy, and that file.
pub(super) fn policy_of(record: &Record) -> Option<(&Source, &FileDigest)> {
    let mut files =
        record.inputs.iter().flat_map(|source| source.files.iter().map(move |file| (source, file)));
    files.find(|(source, file)| {
        source.is_policy || source.is_folder && file.file.eq_ignore_ascii_case(POLICY_FILE)
    })
}

/// The inputs of `given`, and each of its options that is not the default. The others are those of `earlier`. A header for a role
/// replaces only that role's.
fn overlaid(earlier: &ReadOptions, given: ReadOptions) -> ReadOptions {
    let settings = |read: &ReadOptions| {
        let read = ReadOptions { market: None, files: Vec::new(), policy: None, ..read.clone() };
        serde_json::to_value(read)
            .ok()
            .and_then(|value| value.as_object().cloned())
            .unwrap_or_default()
    };
    let (mut all, defaults) = (settings(earlier), settings(&ReadOptions::default()));
    all.extend(
        settings(&given).into_iter().filter(|(key, value)| defaults.get(key) != Some(value)),
    );
    let mut read: ReadOptions =
        serde_json::from_value(Value::Object(all)).expect("options read back as they were written");
    let others =
        earlier.columns.iter().filter(|own| given.columns.iter().all(|new| new.0 != own.0));
    read.columns = given.columns.iter().chain(others).cloned().collect();
    read.policy_text.take_if(|_| given.policy.is_some());
    ReadOptions { market: given.market, files: given.files, policy: given.policy, ..read }
}
