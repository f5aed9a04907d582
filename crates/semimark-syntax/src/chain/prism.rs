//! PRISM's explicit files: transitions in `.tra`, labels in `.lab`.

use std::collections::{HashMap, HashSet};

use super::values::Values;
use super::{
    Chain, ChainError, content_lines, fault, last_line, natural, not_a_ctmc, split_word, state,
    state_count, tidy,
};
use crate::error::excerpt;

/// Reads a CTMC. Without labels it starts in state 0, as in PRISM.
pub fn read_prism(tra: &str, lab: Option<&str>) -> Result<Chain, ChainError> {
    let mut chain = transitions(&tidy(tra))?;
    chain.labels = match lab {
        Some(lab) => labels(&tidy(lab), chain.states)
            .map_err(|error| ChainError { in_labels: true, ..error })?,
        None => vec![("init".to_owned(), vec![0])],
    };
    Ok(chain)
}

fn transitions(text: &str) -> Result<Chain, ChainError> {
    let mut lines = content_lines(text);
    let (header_line, header) = lines.next().ok_or_else(|| fault(1, "the file is empty"))?;
    for (line, comment) in (1..header_line).zip(text.lines()) {
        let kind = comment.split_once("Transitions (").and_then(|(_, rest)| rest.split_once(')'));
        if let Some((kind, _)) = kind.filter(|(kind, _)| !kind.eq_ignore_ascii_case("ctmc")) {
            return Err(not_a_ctmc(line, kind));
        }
    }
    let (states, announced) = counts(header, header_line)?;
    let mut chain = Chain { states, ..Chain::default() };
    let mut values = Values::default();
    for (line, content) in lines {
        if chain.transitions.len() == announced {
            return Err(fault(
                line,
                format!("more transitions than the {announced} that line {header_line} announces"),
            ));
        }
        let (from, rest) = split_word(content);
        let (to, rest) = split_word(rest);
        let (rate, action) = split_word(rest);
        let (from, to) = (state(from, states, line)?, state(to, states, line)?);
        if !action.is_empty() && !is_action(action) {
            return Err(fault(
                line,
                format!("expected an action's name after the rate, found `{}`", excerpt(action)),
            ));
        }
        chain.transitions.push((from, to, values.index(rate, line)?));
    }
    if chain.transitions.len() < announced {
        let (read, announced) = (chain.transitions.len(), excerpt(split_word(header).1));
        let message = format!(
            "the file ends after {read} of the {announced} transitions that line {header_line} announces"
        );
        return Err(fault(last_line(text), message));
    }
    chain.rounded = values.has_decimals;
    chain.values = values.values;
    Ok(chain)
}

fn is_action(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || "_[".contains(c))
        && !text.contains(char::is_whitespace)
}

fn counts(header: &str, line: usize) -> Result<(usize, usize), ChainError> {
    let words: Vec<&str> = header.split_whitespace().take(4).collect();
    let is_count = |word: &&str| word.bytes().all(|byte| byte.is_ascii_digit());
    match words[..] {
        [states, count] => {
            Ok((state_count(states, line)?, natural(count, "the number of transitions", line)?))
        }
        [_, _, _] if words.iter().all(is_count) => Err(fault(
            line,
            "three counts announce an MDP, or the line of counts is missing; only a CTMC can be imported",
        )),
        [kind] if ["dtmc", "mdp", "ma"].contains(&kind.to_ascii_lowercase().as_str()) => {
            Err(not_a_ctmc(line, &kind.to_ascii_uppercase()))
        }
        _ => Err(fault(
            line,
            format!("expected the numbers of states and transitions, found `{}`", excerpt(header)),
        )),
    }
}

fn labels(text: &str, states: usize) -> Result<Vec<(String, Vec<usize>)>, ChainError> {
    let mut lines = content_lines(text);
    let (header_line, mut header) = lines.next().ok_or_else(|| fault(1, "the file is empty"))?;
    let (mut labels, mut places, mut names) = (Vec::new(), HashMap::new(), HashSet::new());
    while !header.is_empty() {
        let entry = header.split_once('=').and_then(|(index, rest)| {
            Some((index, rest.trim_start().strip_prefix('"')?.split_once('"')?))
        });
        let (index, (name, rest)) = entry.ok_or_else(|| {
            fault(
                header_line,
                format!("expected labels such as `0=\"init\"`, found `{}`", excerpt(header)),
            )
        })?;
        let index = natural(index.trim(), "a label's number", header_line)?;
        if places.insert(index, labels.len()).is_some() || !names.insert(name) {
            return Err(fault(
                header_line,
                format!("the label `{}` repeats a number or a name", excerpt(name)),
            ));
        }
        labels.push((name.to_owned(), Vec::new()));
        header = rest.trim_start();
    }
    for (line, content) in lines {
        let (number, indices) = content.split_once(':').ok_or_else(|| {
            fault(line, format!("expected `state: labels`, found `{}`", excerpt(content)))
        })?;
        let number = state(number.trim(), states, line)?;
        if indices.is_empty() {
            return Err(fault(line, "the state's labels are missing"));
        }
        for index in indices.split_whitespace() {
            let place =
                places.get(&natural(index, "a label's number", line)?).ok_or_else(|| {
                    fault(line, format!("line {header_line} has no label {}", excerpt(index)))
                })?;
            labels[*place].1.push(number);
        }
    }
    for (name, members) in &mut labels {
        if name == "init" && members.is_empty() {
            return Err(fault(last_line(text), "the file ends, and no state has the label `init`"));
        }
        members.sort_unstable();
        members.dedup();
    }
    Ok(labels)
}
