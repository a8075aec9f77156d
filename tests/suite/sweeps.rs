//! Sweeps, their tables and their files, and searches in shares.

use crate::command::{gcs, scratch};
use crate::{same_solutions, solve};
use gcs::{Cell, Designs, Model, Options, RowFormat, Share, Source, Sweep};

const TRIANGLE: &str =
    "param r = 3 in [0, 5000]; param s = 4; point A; bar (0, 0)--A = r; bar (5, 0)--A = s";

fn columns(model: &Model, designs: Designs, values: &[&str], wanted: &str) -> Vec<Vec<Cell>> {
    let sweep = Sweep::new(model, designs, values, &Options::default()).unwrap();
    let at = |name| sweep.columns().iter().position(|own| own == name).expect(name);
    sweep.rows(0).map(|row| wanted.split(' ').map(|name| row[at(name)].clone()).collect()).collect()
}

fn number(cell: &Cell) -> f64 {
    match *cell {
        Cell::Number(x) => x,
        Cell::Count(count) => count as f64,
        _ => f64::NAN,
    }
}

#[test]
fn tangencies_on_a_decimal_grid_are_exact() {
    let model = Model::parse(TRIANGLE).unwrap();
    let designs = Designs::grid(&model, &[("r", "0.1..6:60"), ("s", "0.3,4.9")]).unwrap();
    for row in columns(&model, designs, &[], "r s solutions complete") {
        let [r, s] = [0, 1].map(|k| (10.0 * number(&row[k])).round() as i64);
        let count = 1 + (r + s - 50).min(50 - (r - s).abs()).signum();
        assert_eq!(row[2..], [Cell::Count(count as usize), Cell::Flag(true)], "{row:?}");
    }
}

#[test]
fn each_design_is_what_solve_gives() {
    let four_bar = "param a = 1; point A, B; bar (0, 0)--A = a; bar A--B = 3.5; bar (4, 0)--B = 3; let v = B.y";
    for (text, name, range) in [
        (four_bar, "a", "0.5..11:22"),
        ("param a = 10 deg; angle b; 2 * b = a; let v = cos(b) + sin(b) + 2", "a", "-360..360:25"),
        ("param a = 2; var x[a]; for i in 0..a { x[i]^2 = i + 1 }; let v = x[0]", "a", "1..4:4"),
        (
            "param a = 60 deg; point P; bar (0, 0)--P = 1; 3 * angle((1, 0), (0, 0), P) = a; let v = P.x",
            "a",
            "30..210:4",
        ),
        ("param a = 60 deg; angle b; 2 * b = a / 2; let v = cos(b)", "a", "30..210:4"),
        ("param a = 1; var v near a; v^2 = 4", "a", "-1,1"),
        ("param a = 1; point B near (3, 4); bar (a, 0)--B; B.x = 2; let v = B.y", "a", "0,1,2"),
        ("param a = 1; param b = 2 * a; var v; v^2 = b", "a", "-1..2:4"),
        ("param a = 1; var v, w; a * v + w = 1; w + (a - 1) * v = 2", "a", "-1..2:4"),
        (
            "param a = 3; point A, B, C; bar A--B = a; bar B--C = 4; bar A--C = 5; let v = area(A, B, C)",
            "a",
            "1..10:10",
        ),
        (
            "param a = 3; point A near (2, -2); bar (0, 0)--A = a; bar (5, 0)--A = 4; let v = A.y",
            "a",
            "2..8:4",
        ),
    ] {
        let model = Model::parse(text).unwrap();
        let designs = Designs::grid(&model, &[(name, range)]).unwrap();
        for row in columns(&model, designs, &["v"], "a solutions curves v.max complete") {
            let source = model.source().clone().set(name, model.spelling(name, &[number(&row[0])]));
            let own = source.compile().unwrap().solve(&Options::default());
            let paths = own.curves().flat_map(|curve| curve.path("v").unwrap());
            let all = own.solutions().map(|own| own.get("v").unwrap()).chain(paths);
            let most = all.map(|own| own[0]).fold(f64::NAN, f64::max);
            assert_eq!(
                row[1..3],
                [own.solutions().len(), own.curves().len()].map(Cell::Count),
                "{text} {row:?}"
            );
            assert!((number(&row[3]) - most).abs() < 2e-3 || most.is_nan(), "{text} {row:?}");
            assert!(row[4] == Cell::Flag(true) || !own.is_complete(), "{text} {row:?}");
        }
    }
}

#[test]
fn tables_as_spreadsheets_save_them() {
    let model = Model::parse(TRIANGLE).unwrap();
    let read = |text: &str, wanted: &str| {
        columns(&model, Designs::table(&model, &Source::new("t", text)).unwrap(), &[], wanted)
    };
    let clean = [[2.5, 4.0], [1234.5, 1.125]].map(|row| row.map(Cell::Number).to_vec());
    for text in [
        "r,s\n2.5,4\n1234.5,1.125",
        "\u{feff}Entwürfe, Stand Mai;;\r\n\r\nR ; S;\r\n2,5;4;\r\n;;\r\n1.234,5;1,125;\r\n",
        "sep=,\n,s,r\n0,4,\"2,5\"\n1,\"1,125\",\"1 234,5\"\n",
        "r (cm)\ts\r0.25\t4 mm\r123.45\t9/8\r",
        "r,s\n2.5,4\nr,s\n\"1,234.5\",1.125",
    ] {
        assert_eq!(read(text, "r s"), clean, "{text}");
    }
    assert_eq!(read("r\n2,5\n", "r"), [[Cell::Number(2.5)]]);
    for (text, cause) in [
        ("r,s\n\n\"1,234\",4", "line 3: the mark in `1,234`"),
        ("r;s\n1.234;4", "the mark in `1.234`"),
        ("r,s\n2,5,4", "more cells than titles"),
        ("r,s\n,4", "no value for `r`"),
        ("r,s\n1.2.3,4", "`1.2.3` is no value"),
        ("r,s\n6000,4", "outside its range"),
    ] {
        let rows = read(&format!("{text}\n3{}4", &text[1..2]), "message solutions");
        assert!(matches!(&rows[0][0], Cell::Text(own) if own.contains(cause)), "{rows:?}");
        assert_eq!(rows[1][1], Cell::Count(2));
    }
}

#[test]
fn text_stays_text() {
    let row =
        ["=1+1", "-2.5", "a;@b", "say \"hi\",\nthen", "007"].map(|own| Cell::Text(own.into()));
    assert_eq!(
        RowFormat::Csv.line(&[], &row),
        "'=1+1,-2.5,\"a;@b\",\"say \"\"hi\"\", then\",007\n"
    );
}

#[test]
fn an_interrupted_sweep_goes_on() {
    let model = Source::new("<stdin>", TRIANGLE).compile().unwrap();
    let designs = Designs::grid(&model, &[("r", "1..9:30"), ("s", "1..4:4")]).unwrap();
    let job = Sweep::new(&model, designs, &["A.y"], &Options::default()).unwrap().fingerprint();
    for name in ["rows.csv", "rows.jsonl"] {
        let folder = scratch("resume");
        let [rows, map] = [name, "map.svg"].map(|own| folder.join(own).display().to_string());
        let run = || {
            let grid = ["--vary", "r=1..9:30", "--vary", "s=1..4:4", "--value", "A.y"];
            assert_eq!(
                gcs(&[&["sweep", "-", "-o", &rows, "-o", &map], &grid[..]].concat(), TRIANGLE).0,
                0
            );
            [&rows, &map].map(|own| std::fs::read_to_string(own).unwrap())
        };
        let [whole, picture] = run();
        // The mark shows that the first rows are kept, and not solved again.
        let marked = whole.replacen("true", "false", 1);
        std::fs::write(format!("{rows}.{job:016x}.part"), &marked[..marked.len() / 2]).unwrap();
        assert_eq!(run(), [marked, picture]);
        assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 2);
    }
}

#[test]
fn shares_lose_and_double_nothing() {
    let options = Options::default();
    for text in [
        "var x, y in [-4, 4]; x^3 - 4 * x = x * y; y^3 - 4 * y = x * y",
        "var x, y; x^3 - 90000 * x = y; y^3 - 4 * y = x",
        "var x; x^2 * (x - 1) = 0",
        "var x; x^2 = -1",
        include_str!("../../examples/apollonius.gcs"),
    ] {
        let model = Model::parse(text).unwrap();
        let share = |index, count| {
            Share::from_bytes(&model.solve_share(&options, index, count).unwrap().to_bytes())
                .unwrap()
        };
        for count in [1, 2, 7, 32] {
            let shares = (0..count).rev().map(|index| share(index, count)).collect();
            same_solutions(&model.merge(&options, shares).unwrap(), &solve(text), text);
        }
        for wrong in [
            vec![],
            vec![share(0, 2)],
            vec![share(0, 2), share(0, 2)],
            vec![share(0, 2), share(1, 3)],
        ] {
            assert!(model.merge(&options, wrong).is_err());
        }
    }
}

#[test]
fn the_design_study_finds_hoeckens_proportions() {
    let model = Model::parse(include_str!("../../examples/straight_foot.gcs")).unwrap();
    let designs = Designs::grid(&model, &[("ground", "2.2"), ("link", "2.6..3:9")]).unwrap();
    let rows =
        columns(&model, designs, &["foot"], "link foot.y.min foot.y.max foot.x.min foot.x.max");
    let span = |row: &[Cell], at: usize| number(&row[at + 1]) - number(&row[at]);
    let best = rows.iter().min_by(|a, b| span(a, 1).total_cmp(&span(b, 1))).unwrap();
    // At its ends and its middle the foot is 2 * sqrt(2.8^2 - 1.6^2) below the pivots.
    assert!(
        best[0] == Cell::Number(2.8) && (number(&best[2]) + 2.0 * 5.28f64.sqrt()).abs() < 1e-3,
        "{best:?}"
    );
    assert!((span(best, 3) - 4.18).abs() < 0.01 && span(best, 1) < 0.011, "{best:?}");
}
