//! `--at`: positions along one axis.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, bail};
use spline_io::internal::time::Notation;

use super::given::{Context, Given, MAX_COUNT};
use super::groups;
use super::keep::{self, Keep};
use super::times::{self, Sequence};
use crate::console::Console;
use crate::input::Input;
use crate::options::WrongCall;
use crate::table::Table;

#[derive(Clone)]
pub enum At {
    /// A range or a list, whose meaning may depend on the data.
    Given(String),
    Table(PathBuf),
}

pub struct Positions {
    pub values: Vec<f64>,
    /// Given if they are dates or times.
    pub notation: Option<Notation>,
    /// The table that they came from, and their rows in it.
    source: Option<(Table, Vec<usize>)>,
    /// Which of them belong to each group, if their table has the column of `--group`.
    groups: Option<HashMap<String, Vec<usize>>>,
}

/// What the data's columns are. In a table of positions, a column of the same name has the same role.
#[derive(Clone, Copy, Default)]
pub struct Roles<'a> {
    pub input: Option<&'a str>,
    pub group: Option<&'a str>,
    /// How the input is written, if it is dates or times.
    pub like: Option<Notation>,
    /// The period, if the input is an angle.
    pub turn: Option<f64>,
    /// Of a command that has the option.
    pub keep: Option<Keep>,
}

fn usage() -> String {
    format!(
        "give a table, a list, or START:STOP:COUNT with both ends written alike and a count from 1 to {MAX_COUNT}"
    )
}

impl FromStr for At {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let path = Path::new(text);
        if path.exists() && !path.is_dir() {
            return Ok(Self::Table(text.into()));
        }
        let starts_as_range = text.split_once(':').is_some_and(|(start, _)| {
            start.trim().parse::<f64>().is_ok() || start.starts_with(|c: char| c.is_ascii_digit())
        });
        match Given::parse(text, Context { turn: Some(1.0), ..Context::default() }) {
            Ok(None) if starts_as_range => Err(usage()),
            Ok(None) => Ok(Self::Table(text.into())),
            _ => Ok(Self::Given(text.to_owned())),
        }
    }
}

impl At {
    pub fn path(&self) -> Option<&Path> {
        match self {
            Self::Given(_) => None,
            Self::Table(path) => Some(path),
        }
    }

    /// Whether it is written out as dates or times.
    pub fn has_times(&self) -> bool {
        let Self::Given(text) = self else { return false };
        Given::parse(text, Context::default())
            .map_or(true, |given| given.is_some_and(|given| given.notation.is_some()))
    }

    pub fn read(&self, roles: Roles<'_>, console: &Console) -> Result<Positions> {
        match self {
            Self::Given(text) => {
                let context =
                    Context { order: console.options.date_order(), like: roles.like, turn: roles.turn };
                let given = Given::parse(text, context)?
                    .ok_or_else(|| WrongCall(format!("--at {text}: {}", usage())))?;
                Ok(Positions {
                    notation: given.notation,
                    values: given.into_values(),
                    source: None,
                    groups: None,
                })
            }
            Self::Table(path) => Positions::read(path, roles, console),
        }
    }
}

impl Positions {
    fn read(path: &Path, roles: Roles<'_>, console: &Console) -> Result<Self> {
        let is_kept = roles.keep.is_some_and(|keep| keep.is_on);
        let reading = console
            .options
            .table_options()
            .keep_text(is_kept || roles.group.is_some() || roles.turn.is_some());
        let mut table = Table::parse_with(&Input::read(path)?, &reading, console)?;
        let [input, group] =
            [roles.input, roles.group].map(|name| table.named(name?).filter(|_| table.has_header()));
        let free: Vec<usize> = (0..table.names().len())
            .filter(|&column| Some(column) != group && !table.is_label(column))
            .collect();
        let timed = free.iter().copied().find(|&column| roles.like.is_some() && table.has_times(column));
        let is_usable = |&column: &usize| {
            table.has_numbers(column)
                || table.has_times(column)
                || roles.turn.is_some() && table.has_compass(column)
        };
        let column = input
            .or(timed)
            .or_else(|| free.iter().copied().find(is_usable))
            .or(free.first().copied())
            .unwrap_or(0);
        let may_be_times = roles.like.is_some() || !table.has_numbers(column);
        let notation = may_be_times.then(|| table.use_times(column, roles.like)).flatten();
        if let Some(turn) = roles.turn {
            table.use_compass(column, turn);
        } else if notation.is_some()
            && roles.like.and_then(|like| like.days).is_some_and(|days| days.are_several)
        {
            times::roll_over(&mut table, column, Sequence::Series(group));
        }
        let mut rows = table.complete_rows(&[column], console)?;
        match (is_kept, group) {
            // A row without its group is kept as any other incomplete one.
            (true, Some(group)) => {
                let has_group = |&row: &usize| !table.text(rows.indices[row], group).is_empty();
                rows = rows.select(&Vec::from_iter((0..rows.indices.len()).filter(has_group)));
            }
            (true, None) => {}
            (false, _) => table.tell_unused(
                &[&[column], group.as_slice()].concat(),
                roles.keep.map_or("", |_| keep::ADVICE),
                console,
            ),
        }
        let groups = group.map(|group| groups::split(&table, group, &rows.indices)).transpose()?;
        let (values, groups) = (rows.numbers.into_iter().collect(), groups.map(HashMap::from_iter));
        Ok(Self { values, notation, source: Some((table, rows.indices)), groups })
    }

    /// Checks that they are times as the data's are, such as `example`, and settles how they are written.
    pub fn adopt(&mut self, data: Notation, example: &str) -> Result<()> {
        let Some(asked) = self.notation else {
            return self
                .refuse(&format!("holds numbers, but the data have times; write them like {example}"));
        };
        match data.adopt(asked, &mut self.values) {
            Ok(notation) => self.notation = Some(notation),
            Err(difference) => {
                self.refuse(&format!("{difference}, unlike the data; write its times like {example}"))?
            }
        }
        Ok(())
    }

    /// Their table, and the row of each.
    pub fn table(&self) -> Option<(&Table, &[usize])> {
        self.source.as_ref().map(|(table, rows)| (table, rows.as_slice()))
    }

    /// For messages: "at.csv: line 7".
    pub fn place(&self, index: usize) -> String {
        match &self.source {
            Some((table, rows)) => format!("{}: {}", table.source, table.place_of(rows[index])),
            None => "--at".to_owned(),
        }
    }

    /// Those of one group, or all if they have no groups.
    pub fn of(&self, group: Option<&str>) -> Cow<'_, [f64]> {
        match self.members(group) {
            Some(members) => members.iter().map(|&index| self.values[index]).collect(),
            None => Cow::Borrowed(&self.values),
        }
    }

    /// [`place`](Self::place) for one of [`of`](Self::of).
    pub fn place_in(&self, group: Option<&str>, index: usize) -> String {
        self.place(self.members(group).map_or(index, |members| members[index]))
    }

    /// Which of them belong to a group, if their table tells.
    pub fn members(&self, group: Option<&str>) -> Option<&[usize]> {
        Some(self.groups.as_ref()?.get(group?).map_or(&[], Vec::as_slice))
    }

    /// Refuses positions for a group that the data lack.
    pub fn check_groups<'a>(&self, known: impl Iterator<Item = &'a str>) -> Result<()> {
        let known: HashSet<&str> = known.collect();
        let unknown = self.groups.iter().flatten().filter(|(label, _)| !known.contains(label.as_str()));
        match unknown.min_by_key(|(_, members)| members[0]) {
            Some((label, members)) => {
                bail!("{}: the data have no group {label}; correct it", self.place(members[0]))
            }
            None => Ok(()),
        }
    }

    /// An error about all of them, which starts with where they came from.
    pub fn refuse<T>(&self, cause: &str) -> Result<T> {
        match &self.source {
            Some((table, _)) => bail!("{} {cause}", table.source),
            None => bail!(WrongCall(format!("--at {cause}"))),
        }
    }
}
