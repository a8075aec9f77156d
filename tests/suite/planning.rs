//! Plans, against brute force.

use crate::Random;
use gcs::{Model, Options};
use serde_json::{Value, json};

fn plan(text: &str) -> Value {
    serde_json::from_str(&Model::parse(text).unwrap().plan(&Options::default()).to_json()).unwrap()
}

#[test]
fn inequalities_go_to_their_earliest_step() {
    let plan = plan(
        "point A, B\nb: bar A--B = 2\nc: bar (4, 0)--B = 2\no: bar (0, 0)--A = 3\nq: bar (4, 0)--A = 3\nA.y > 0\nB.x > A.x",
    );
    let step = |k: usize, key: &str| plan["steps"][k][key].clone();
    assert_eq!(
        [step(0, "unknowns"), step(0, "constraints"), step(0, "inequalities")],
        [json!(["A.x", "A.y"]), json!(["o", "q"]), json!(["line 6"])]
    );
    assert_eq!([step(1, "after"), step(1, "inequalities")], [json!([0]), json!(["line 7"])]);
}

#[test]
fn the_three_parts() {
    let plan = plan("var a, b, c, d; a = 1; a^2 = 1; a * b = 2; c + d = b");
    let parts: Vec<_> = plan["steps"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["part"].as_str().unwrap())
        .collect();
    assert_eq!(parts, ["overdetermined", "determined", "underdetermined"]);
}

/// With a perfect matching on the diagonal, blocks are the sets that reach each other.
#[test]
fn blocks_match_the_transitive_closure() {
    const N: usize = 14;
    for seed in 0..200 {
        let random = &mut Random::new(seed);
        let mut reaches: Vec<Vec<bool>> =
            (0..N).map(|i| (0..N).map(|j| i == j || random.below(9) == 0).collect()).collect();
        let row = |row: &Vec<bool>| {
            (0..N).filter(|&j| row[j]).map(|j| format!("x[{j}]")).collect::<Vec<_>>().join(" + ")
                + " = 1"
        };
        let mut lines: Vec<_> = reaches.iter().map(row).collect();
        random.shuffle(&mut lines);
        for (k, i, j) in (0..N * N * N).map(|at| (at / N / N, at / N % N, at % N)) {
            reaches[i][j] |= reaches[i][k] && reaches[k][j];
        }
        let mut solved = vec![];
        for step in plan(&format!("var x[{N}]\n{}", lines.join("\n")))["steps"].as_array().unwrap()
        {
            let index = |name: &Value| {
                name.as_str().unwrap().trim_matches(['x', '[', ']']).parse().unwrap()
            };
            let block: Vec<usize> =
                step["unknowns"].as_array().unwrap().iter().map(index).collect();
            assert_eq!(
                block,
                (0..N)
                    .filter(|&j| reaches[block[0]][j] && reaches[j][block[0]])
                    .collect::<Vec<_>>()
            );
            solved.extend(block.clone());
            assert!((0..N).all(|j| !reaches[block[0]][j] || solved.contains(&j)));
        }
        assert_eq!(solved.len(), N);
    }
}

#[test]
fn long_chains_and_rings_need_no_stack() {
    let largest = |text: &str| Model::parse(text).unwrap().plan(&Options::default()).largest();
    assert_eq!(
        largest("var x[100000]; x[99999] = 1; for i in 1..100000 { x[i - 1] = 2 * x[i] }"),
        1
    );
    assert_eq!(
        largest("var x[100000]; for i in 0..100000 { x[i] = 2 * x[(i + 1) % 100000] }"),
        100_000
    );
}
