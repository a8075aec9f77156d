//! The manual is true: its examples run, and what is generated is up to date.

use crate::command::{gcs, scratch};
use gcs::Status;
use std::path::PathBuf;

fn files() -> impl Iterator<Item = (PathBuf, String)> {
    let entries =
        ["examples", "docs"].into_iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let paths = entries.map(|entry| entry.unwrap().path()).chain(["README.md".into()]);
    paths.filter_map(|path| Some((path.clone(), std::fs::read_to_string(path).ok()?)))
}

fn blocks<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    text.split(&format!("```{language}\n"))
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
        .collect()
}

#[test]
fn examples_and_docs_solve() {
    let mut count = 0;
    for (path, text) in files() {
        let is_model = path.extension().is_some_and(|own| own == "gcs");
        for model in if is_model { vec![text.as_str()] } else { blocks(&text, "gcs") } {
            let outcome = crate::solve(model);
            assert_eq!(outcome.status(), Status::Solved, "{path:?}\n{model}\n{outcome}");
            count += 1;
        }
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(!is_model || include_str!("../../docs/gallery.md").contains(name), "{name}");
    }
    assert!(count >= 5);
}

#[test]
fn commands_run() {
    let (folder, mut count) = (scratch("manual"), 0);
    for (_, text) in files() {
        for line in blocks(&text, "sh").concat().lines().filter(|own| own.starts_with("gcs ")) {
            let line = line
                .split(" >")
                .next()
                .unwrap()
                .replace(" -o ", &format!(" -o {}/", folder.display()));
            assert_eq!(
                gcs(&line.split_whitespace().skip(1).collect::<Vec<_>>(), "").0,
                0,
                "{line}"
            );
            count += 1;
        }
    }
    assert!(count >= 3);
}

#[test]
fn links_lead_somewhere() {
    for (path, text) in files().filter(|own| own.0.extension().is_some_and(|own| own == "md")) {
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|own| !own.starts_with("https:")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let titles = std::fs::read_to_string(&target)
                .unwrap_or_default()
                .to_lowercase()
                .replace(' ', "-");
            assert!(
                target.exists()
                    && (section.is_empty() || titles.contains(&format!("#-{section}\n"))),
                "{path:?}: {link}"
            );
        }
    }
}

/// A section for each `# ----` that documents something, and a row for each name.
fn reference(source: &str) -> String {
    let heads = || source.lines().filter_map(|line| line.strip_prefix("def "));
    let mut page = String::new();
    for section in source.split("# ---- ").skip(1) {
        let (mut prose, mut rows, mut comment) = (String::new(), String::new(), vec![]);
        for line in section.lines() {
            if let Some(words) = line.strip_prefix("## ") {
                comment.push(words);
                continue;
            }
            let meaning = std::mem::take(&mut comment).join(" ");
            match line.strip_prefix("def ").and_then(|own| own.split_once('(')) {
                _ if meaning.is_empty() => {}
                None => prose += &format!("{meaning}\n\n"),
                Some((name, _)) => {
                    let forms = heads().filter_map(|own| {
                        own.strip_prefix(name)?.strip_prefix('(')?.split(')').next()
                    });
                    let forms: Vec<_> = forms
                        .map(|own| format!("`({own})`").replace("(_", "(").replace(" _", " "))
                        .collect();
                    rows += &format!(
                        "| `{name}` | {meaning} | {} |\n",
                        forms.join("<br>").replace('|', "\\|")
                    );
                }
            }
        }
        if !rows.is_empty() {
            let title = section.lines().next().unwrap();
            page += &format!(
                "\n## {title}\n\n{prose}| Name | Meaning | Forms |\n|---|---|---|\n{rows}"
            );
        }
    }
    for name in
        heads().filter(|own| !own.starts_with('_')).map(|own| own.split('(').next().unwrap())
    {
        assert!(page.contains(&format!("| `{name}` |")), "`{name}` has no comment with ##");
    }
    page
}

#[test]
fn the_library_page_is_made_from_the_library() {
    let page = "# The standard library\n\nIt is written in the language itself, in [`stdlib`](../stdlib), and this page is generated from there.\n".to_string()
        + &reference(include_str!("../../stdlib/prelude.gcs"))
        + &reference(include_str!("../../stdlib/linkages.gcs"));
    if std::env::var("INSTA_UPDATE").is_ok_and(|own| own == "always") {
        std::fs::write("docs/library.md", &page).unwrap();
    }
    assert!(
        std::fs::read_to_string("docs/library.md").unwrap() == page,
        "run with INSTA_UPDATE=always"
    );
}
