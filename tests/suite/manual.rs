//! Every example, and every model in the docs, solves.

use gcs::Status;

#[test]
fn examples_and_docs_solve() {
    let files =
        ["examples", "docs"].into_iter().flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let mut count = 0;
    for path in files.map(|entry| entry.unwrap().path()).chain(["README.md".into()]) {
        let text = std::fs::read_to_string(&path).unwrap_or_default();
        let models = match path.extension().and_then(|ending| ending.to_str()) {
            Some("gcs") => vec![text.as_str()],
            _ => text
                .split("```gcs\n")
                .skip(1)
                .map(|rest| rest.split("```").next().unwrap())
                .collect(),
        };
        for model in models {
            let outcome = crate::solve(model);
            assert_eq!(outcome.status(), Status::Solved, "{path:?}\n{model}\n{outcome}");
            count += 1;
        }
    }
    assert!(count >= 5);
}
