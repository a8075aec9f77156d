//! A plan as text, JSON and Graphviz.

use super::json::FORMAT;
use super::some_of;
use crate::diagnostic::counted;
use crate::plan::{Part, Plan, Step};
use crate::system::{Role, System};
use serde_json::json;
use std::fmt::Write;

struct Names<'a> {
    unknowns: Vec<&'a str>,
    constraints: Vec<&'a str>,
    inequalities: Vec<&'a str>,
    keys: Vec<&'a str>,
    aside: Vec<&'a str>,
}

fn names<'a>(system: &'a System, step: &Step) -> Names<'a> {
    let distinct = |constraints: Vec<usize>| system.names_of(&constraints);
    let inequalities = step.inequalities.iter().map(|&k| system.inequalities[k]);
    let stated = inequalities
        .filter(|own| !own.guard && system.constraints[own.constraint].role == Role::Stated);
    Names {
        unknowns: step.unknowns.iter().map(|&k| system.unknowns[k].name.as_str()).collect(),
        constraints: distinct(
            step.equations.iter().map(|&k| system.equations[k].constraint).collect(),
        ),
        keys: step
            .searched_keys()
            .iter()
            .flat_map(|own| &own.keys)
            .map(|&k| system.unknowns[k].name.as_str())
            .collect(),
        aside: distinct(
            step.searched_keys()
                .iter()
                .flat_map(|own| &own.aside)
                .map(|&k| system.equations[k].constraint)
                .collect(),
        ),
        inequalities: distinct(stated.map(|own| own.constraint).collect()),
    }
}

fn part(step: &Step) -> &'static str {
    match step.part {
        Part::Determined => "determined",
        Part::Overdetermined => "overdetermined",
        Part::Underdetermined => "underdetermined",
    }
}

pub fn json(system: &System, plan: &Plan) -> String {
    let step = |step: &Step| {
        let Names { unknowns, constraints, inequalities, keys, aside } = names(system, step);
        json!({"unknowns": unknowns, "constraints": constraints, "inequalities": inequalities,
            "keys": keys, "aside": aside, "after": step.after, "part": part(step)})
        .to_string()
    };
    let steps = plan.steps.iter().map(step).collect::<Vec<_>>().join(",\n");
    let (largest, searched) = (
        plan.largest(),
        plan.steps
            .iter()
            .map(|step| step.searched_keys().map_or(step.unknowns.len(), |own| own.keys.len()))
            .max()
            .unwrap_or(0),
    );
    let free = json!(plan.free.iter().map(|&k| &system.unknowns[k].name).collect::<Vec<_>>());
    format!(
        "{{\"format\":{FORMAT},\"largest\":{largest},\"searched\":{searched},\"free\":{free},\"steps\":[\n{steps}],\"diagnostics\":[]}}\n"
    )
}

/// What the step solves, from what, and what it checks.
fn lines(system: &System, step: &Step) -> Vec<String> {
    let Names { unknowns, constraints, inequalities, keys, aside } = names(system, step);
    let lists = [
        ("", unknowns),
        ("from ", constraints),
        ("where ", inequalities),
        ("searching over ", keys),
        ("to meet ", aside),
    ];
    lists
        .into_iter()
        .filter(|list| !list.1.is_empty())
        .map(|(lead, list)| format!("{lead}{}", some_of(list)))
        .collect()
}

pub fn text(system: &System, plan: &Plan) -> String {
    let mut text = String::new();
    for (at, step) in plan.steps.iter().enumerate() {
        let mut parts = lines(system, step);
        if !step.after.is_empty() {
            let numbers: Vec<String> =
                step.after.iter().map(|other| (other + 1).to_string()).collect();
            parts.push(format!("after {}", some_of(numbers.iter().map(String::as_str))));
        }
        parts.extend((step.part != Part::Determined).then(|| format!("({})", part(step))));
        let _ = writeln!(text, "{:>3}. {}", at + 1, parts.join("  "));
    }
    let _ = writeln!(
        text,
        "\n{}; the largest solves {} together.",
        counted(plan.steps.len(), "step"),
        counted(plan.largest(), "equation")
    );
    if !plan.free.is_empty() {
        let _ = writeln!(
            text,
            "Free: {}.",
            some_of(plan.free.iter().map(|&k| system.unknowns[k].name.as_str()))
        );
    }
    text
}

pub fn dot(system: &System, plan: &Plan) -> String {
    let mut text = String::from(
        "digraph plan {\n  node [shape=box, style=\"rounded,filled\", fontname=\"sans-serif\"];\n",
    );
    for (at, step) in plan.steps.iter().enumerate() {
        let label = lines(system, step)
            .join("\n")
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('\n', "\\n");
        let fill = ["#eef2f7", "#fde8d7", "#dff3e3"][step.part as usize];
        let _ = writeln!(text, "  s{at} [label=\"{label}\", fillcolor=\"{fill}\"];");
        step.after.iter().for_each(|other| text += &format!("  s{other} -> s{at};\n"));
    }
    text + "}\n"
}
