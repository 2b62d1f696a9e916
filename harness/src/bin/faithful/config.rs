//! Reads `faithful.toml`, whose keys become the options that the command line does not give.

use crate::arguments::Arguments;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, CommandFactory, FromArgMatches, Parser};
use faithful::{Error, Subject, files};
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use toml::{Spanned, Value};

pub const FILE: &str = "faithful.toml";
/// A file's commands run in its folder, and its paths begin there.
const COMMANDS: [&str; 4] = ["compiler", "link", "exec", "reference"];
const PATHS: [&str; 7] = ["grammar", "known", "log", "seeds", "out", "junit", "html"];

struct Config {
    path: PathBuf,
    text: String,
}

pub fn arguments() -> Result<Arguments, Error> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let matches = Arguments::command().get_matches_from(&words);
    let config =
        matches.subcommand().map(|(name, given)| Config::find(name, given)).transpose()?.flatten();
    let Some((config, (name, given))) = config.zip(matches.subcommand()) else {
        return Ok(Arguments::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()));
    };
    let mut options = config.options(name, given)?;
    // The rest of the command can tell that a file has been read.
    options.extend(
        (!is_given(given, "config")).then(|| format!("--config={}", config.path.display())),
    );
    words.splice(2..2, options.into_iter().map(OsString::from));
    Ok(Arguments::parse_from(words))
}

/// The file in this folder, or else in the nearest above it.
pub fn nearest() -> Option<PathBuf> {
    let depth = std::env::current_dir().map_or(1, |folder| folder.components().count());
    let mut above =
        (0..depth).map(|up| PathBuf::from_iter(std::iter::repeat_n("..", up)).join(FILE));
    above.find(|path| path.is_file())
}

/// A command that runs in a folder. Braces are kept apart, so that no name reads as a placeholder.
pub fn in_folder(folder: &Path, command: &str) -> String {
    let name = folder.to_string_lossy();
    let pieces = name.split_inclusive('{').map(|own| shlex::try_quote(own).unwrap_or_default());
    format!("cd {} || exit 126; {command}", pieces.collect::<Vec<_>>().join("''"))
}

fn is_given(matches: &ArgMatches, id: &str) -> bool {
    matches.ids().any(|known| known == id)
        && matches.value_source(id) == Some(ValueSource::CommandLine)
}

impl Config {
    fn find(command: &str, given: &ArgMatches) -> Result<Option<Config>, Error> {
        let named = given.try_get_one::<PathBuf>("config").ok().flatten().cloned();
        let is_wanted = command == "replay" || (command == "test" && !is_given(given, "lang"));
        let path = named.or_else(|| is_wanted.then(nearest).flatten());
        path.map(|path| Ok(Config { text: files::read_text(&path)?, path })).transpose()
    }

    fn complain(&self, range: std::ops::Range<usize>, message: &str) -> Error {
        let message = message.trim_start_matches("error: ").to_owned();
        Error::located(&self.path.display().to_string(), &self.text, [(range, message)])
    }

    /// Its keys as words of the command line of `command`.
    fn options(&self, command: &str, given: &ArgMatches) -> Result<Vec<String>, Error> {
        let table: BTreeMap<Spanned<String>, Value> = toml::from_str(&self.text)
            .map_err(|error| self.complain(error.span().unwrap_or_default(), error.message()))?;
        let mut all = Arguments::command();
        all.build();
        let [test, own] =
            ["test", command].map(|name| all.find_subcommand(name).expect("it is a command"));

        let mut words = Vec::new();
        for (key, value) in &table {
            let (option, written) = self
                .option(test, key.get_ref(), value)
                .map_err(|error| self.complain(key.span(), &error.to_string()))?;
            let same = own.get_arguments().find(|own| own.get_id() == option.get_id());
            match same.filter(|same| !is_overruled(own, same, given)) {
                // Only `test` takes its language as a word.
                Some(same) if option.is_positional() && !same.is_positional() => {
                    words.extend(written.iter().map(|lang| format!("--lang={lang}")))
                }
                Some(_) => words.extend(written),
                _ if command == "replay"
                    && key.get_ref() == "out"
                    && !is_given(given, "folder") =>
                {
                    words.extend(
                        written
                            .iter()
                            .filter_map(|word| word.strip_prefix("--out="))
                            .map(str::to_owned),
                    )
                }
                _ => {}
            }
        }
        Ok(words)
    }

    /// The option of `test` that a key stands for, and its words.
    fn option<'c>(
        &self,
        test: &'c clap::Command,
        key: &str,
        value: &Value,
    ) -> Result<(&'c Arg, Vec<String>), Error> {
        let name = |option: &'c Arg| option.get_long().unwrap_or(option.get_id().as_str());
        let options = || {
            test.get_arguments()
                .filter(|option| !["help", "config", "paths", "input"].contains(&name(option)))
        };
        let key = if key == "language" { "lang" } else { key };
        let option = options().find(|option| name(option) == key);
        let option = option
            .ok_or_else(|| Error::unknown("key", key, &options().map(name).collect::<Vec<_>>()))?;

        value
            .as_str()
            .filter(|_| key == "lang")
            .map(|own| Subject::named(&self.anchored(key, own)))
            .transpose()?;

        let prefix = match (option.get_long(), option.get_short()) {
            (Some(long), _) => format!("--{long}="),
            (_, short) => short.map_or(String::new(), |short| format!("-{short}")),
        };
        let is_flag = matches!(option.get_action(), ArgAction::SetTrue);
        let word = |value: &Value| match (value, is_flag) {
            (Value::Boolean(is_set), true) => Ok(is_set.then(|| format!("--{key}"))),
            (Value::String(text), false) => {
                Ok(Some(format!("{prefix}{}", self.anchored(key, text))))
            }
            (Value::Integer(_) | Value::Float(_), false) => Ok(Some(format!("{prefix}{value}"))),
            _ => Err(Error::Usage(format!(
                "`{key}` takes {}",
                if is_flag { "true or false" } else { "a string or a number" }
            ))),
        };
        let values = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        let words: Vec<String> =
            values.iter().filter_map(|value| word(value).transpose()).collect::<Result<_, _>>()?;

        let alone = ["faithful", "test"].into_iter().chain(words.iter().map(String::as_str));
        match Arguments::try_parse_from(alone) {
            Ok(_) => Ok((option, words)),
            Err(error) => Err(Error::Usage(
                error
                    .to_string()
                    .split("\n\n")
                    .next()
                    .unwrap_or_default()
                    .replacen("error: ", "", 1),
            )),
        }
    }

    fn anchored(&self, key: &str, text: &str) -> String {
        let Some(folder) = self.path.parent().filter(|folder| *folder != Path::new("")) else {
            return text.to_owned();
        };
        let is_built_in = key == "grammar"
            && !text.ends_with(".ag")
            && faithful::compiler::builtin::find(text).is_ok();
        if COMMANDS.contains(&key) {
            in_folder(folder, text)
        } else if (PATHS.contains(&key) && !is_built_in) || (key == "lang" && text.ends_with(".ag"))
        {
            folder.join(text).display().to_string()
        } else {
            text.to_owned()
        }
    }
}

/// A flag wins over its key, over the keys that it conflicts with, and over those that it makes pointless.
fn is_overruled(command: &clap::Command, option: &Arg, given: &ArgMatches) -> bool {
    let conflicts = |a: &Arg, b: &Arg| command.get_arg_conflicts_with(a).contains(&b);
    let mut flags = command.get_arguments().filter(|flag| is_given(given, flag.get_id().as_str()));
    let runs_the_source =
        given.get_many::<String>("exec").into_iter().flatten().any(|exec| exec.contains("{src}"));
    let is_pointless = match option.get_id().as_str() {
        "n" => is_given(given, "time"),
        "compiler" | "grammar" => runs_the_source,
        "target" | "link" => runs_the_source || is_given(given, "grammar"),
        "exec" => is_given(given, "grammar") || is_given(given, "target"),
        _ => false,
    };
    is_pointless
        || flags.any(|flag| flag == option || conflicts(flag, option) || conflicts(option, flag))
}
