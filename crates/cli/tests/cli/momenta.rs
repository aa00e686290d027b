//! Momentum files as people and programs save them.

use crate::support::{assert_fails, file, json};
use bornite::Momentum;
use bornite_cli::input::Decoded;

fn parse_momenta(
    content: &(impl AsRef<[u8]> + ?Sized),
    n_legs: usize,
) -> Result<Vec<Momentum>, String> {
    let source = Decoded::new(Box::new(content.as_ref())).unwrap().source;
    let (particles, mut momenta) = (vec!["*".to_owned(); n_legs], Vec::new());
    let mut gather = |batch: &[Momentum], _: &[_]| {
        momenta.extend(batch);
        Ok(())
    };
    bornite_cli::momenta::read("file", source, &particles, &mut gather)
        .map_err(|error| format!("{error:#}"))?;
    Ok(momenta)
}

const POINT: [[f64; 4]; 3] = [
    [91.5, 0.0, 0.0, 0.0],
    [45.75, 27.45, 0.0, -36.6],
    [45.75, -27.45, 0.0, 36.6],
];

/// The point with one leg on each row; `row` gets the leg's number and its four components.
fn rows(row: impl Fn(usize, [String; 4]) -> String) -> String {
    let rows = POINT
        .iter()
        .enumerate()
        .map(|(leg, p)| row(leg, p.map(|x| format!("{x:?}"))) + "\n");
    rows.collect()
}

#[test]
fn every_form_gives_the_same_point() {
    let plain = rows(|_, p| p.join(" "));
    for text in [
        plain.clone(),
        plain.trim_end().to_owned(),
        plain.replace('\n', " "),
        plain.replace(' ', "\t").replace('\n', "\r\n"),
        plain.replace('\n', "\r"),
        plain.replace('.', ","),
        plain.replace('-', "−"),
        format!("\u{feff}Run 7 at 91.5 GeV\n\n# px, py, pz and E are in GeV\n{plain}-----\n"),
        format!("********\nMon May 4 16:55:11 2020\nversion 3.5.7\n{plain}* * * *\n"),
        format!("E,px,py,pz\n{},,,\n", rows(|_, p| p.join(","))),
        format!(
            "sep=;\nE [GeV];p_x [GeV];p_y [GeV];p_z [GeV]\n{}",
            rows(|_, p| p.join(";").replace('.', ","))
        ),
        format!(
            "# px py pz E\n{}",
            rows(|_, [e, x, y, z]| format!("{x} {y} {z} {e}"))
        ),
        format!(
            "px py pz E px py pz E px py pz E\n{}",
            rows(|_, [e, x, y, z]| format!("{x} {y} {z} {e}")).replace('\n', " ")
        ),
        format!(
            ",E,px,py,pz\n{}",
            rows(|leg, p| format!("{leg},{}", p.join(",")))
        ),
        format!(
            " n E px py pz m\n{}",
            rows(|leg, p| format!("{} {} 0.0", leg + 1, p.join(" ")))
        ),
        rows(|_, p| p.map(|x| format!("\"{}\"", x.replace('.', ","))).join(",")),
        rows(|leg, p| format!("{} {}  ! a leg", leg + 1, p.join(" "))),
        rows(|leg, p| format!("p{leg}: ({})", p.join(", "))),
        rows(|leg, p| format!("p{leg} = [{}]", p.join(", "))),
        rows(|_, p| format!("{{{}}},", p.join(", "))),
        rows(|_, p| p.map(|x| x + "D+00").join(" ")),
        format!("[{}]", rows(|_, p| format!("[{}]", p.join(" ")))),
        rows(|leg, p| format!("P[{leg}] = {} GeV", p.join(" "))),
        rows(|leg, p| format!("p({leg}) = ({})  mass = 0.0", p.join(", "))),
        rows(|leg, [e, x, y, z]| format!("leg {leg}: px={x}, py={y}, pz={z}, E={e}, m=0")),
        rows(|leg, p| format!("p{leg} = ({})", p.join(", "))).replace('\n', " "),
        format!("0,{}", rows(|_, p| p.join(",")).replace('\n', ",")),
        format!(
            "px1 py1 pz1 E1 m1 px2 py2 pz2 E2 m2 px3 py3 pz3 E3 m3\n{}",
            rows(|_, [e, x, y, z]| format!("{x} {y} {z} {e} 0")).replace('\n', " ")
        ),
        rows(|_, p| p.map(|x| format!("\"{x}\"")).join(", ")),
        rows(|_, p| format!("[{}]", p.join(", "))),
        rows(|_, p| format!("| {} |", p.join(" | "))),
        format!(
            "E,px,py,pz,remark\n{}",
            rows(|_, p| p.join(",") + ",\"soft, or not\"")
        ),
        serde_json::to_string_pretty(&POINT).unwrap(),
        format!(
            "\u{feff}[{}]",
            rows(|_, [e, x, y, z]| format!(
                "{{\"E\": \"{e}\", \"px\": {x}, \"py\": {y}, \"pz\": {z}}},"
            ))
            .trim_end_matches([',', '\n'])
        ),
        rows(|leg, p| format!("p{leg} = ({})  m = 0", p.join(";"))),
        format!("{POINT:?}"),
        format!("{{\"points\": [{{\"born\": 1, \"momenta\": {POINT:?}}}]}}"),
    ] {
        assert_eq!(parse_momenta(&text, 3).as_deref(), Ok(&POINT[..]), "{text}");
    }
    assert_eq!(
        parse_momenta(&format!("point 1\n{plain}\npoint 2\n{plain}"), 3),
        Ok(POINT.repeat(2))
    );
}

#[test]
fn what_cannot_be_read_is_named() {
    let plain = rows(|_, p| p.join(" "));
    for (text, words) in [
        (String::new(), "no momenta"),
        ("E px py pz\n".to_owned(), "no momenta"),
        (
            plain.replace("-36.6", "-36.6x"),
            "line 2: \"-36.6x\" is not a number",
        ),
        (plain.replace(" -36.6", ""), "line 2: 3 values"),
        (
            rows(|_, [e, x, _, z]| format!("u {e} {x} {z}")),
            "line 1: a column is missing: \"u\" has only 3 numbers",
        ),
        (
            rows(|leg, [e, x, _, z]| format!("{leg},u~,{e},{x},{z}")),
            "line 1: a column is missing: \"u~\"",
        ),
        (
            rows(|_, [e, x, _, z]| format!("{e};{x};{z};g")),
            "line 1: a column is missing: \"g\"",
        ),
        (
            rows(|_, [e, x, _, z]| format!("u {e} {x} {z}")).replace('\n', " "),
            "line 1: a column is missing",
        ),
        // The number of the leg must not pass for its energy, nor a mass for a component.
        (
            "n px py pz\n".to_owned() + &rows(|leg, [_, x, y, z]| format!("{leg} {x} {y} {z}")),
            "line 1: the header has no column E",
        ),
        (
            "E,px,pz,m\n".to_owned() + &rows(|_, [e, x, _, z]| format!("{e},{x},{z},0")),
            "line 1: the header has no column py",
        ),
        (plain.replace('\n', " 0.0\n"), "line 1: 5 values"),
        (
            plain.replace(' ', ";").replace("91.5", "1,91.5"),
            "line 1: \"1,91.5\" is not a number",
        ),
        (
            format!("n E px py pz m\n{plain}"),
            "line 2: 4 columns, but the header names 6",
        ),
        (
            format!("{plain}1 0 0 1\n"),
            "4 momenta do not make whole points of 3 legs",
        ),
        ("[[91.5, 0, 0, 0],\n[1".to_owned(), "line 2: the file ends"),
        ("1 ".repeat(1 << 20), "line 1: the line is longer"),
        (
            format!("{plain}{}", "****** ****** 0.0 ******\n".repeat(3)),
            "line 4: \"******\" is not a number",
        ),
        ("[[1, 0, 0]]".to_owned(), "3 values"),
        (
            format!("// a point\n{{\"momenta\": {POINT:?}}}"),
            "line 2: JSON must start the file",
        ),
        (
            "{\"momenta\": [[1, 0, 0, 1],\n[NaN, 0, 0, 1]]}".to_owned(),
            "line 2: this is not JSON",
        ),
        ("{\"p\": []}".to_owned(), "\"momenta\""),
    ] {
        let message = parse_momenta(&text, 3).unwrap_err();
        assert!(message.contains(words), "{text}: {message}");
    }
}

#[test]
fn other_spellings_of_numbers_are_refused_and_never_skipped() {
    for row in [
        "\"1,500.5\",\"1,500.5\",0,\"-1,500.5\"",
        "1 500,5;0;0;900",
        "1'500.5 1'500.5 1'500.5 1'500.5",
        "45,27,0,(36)",
        "45 27 0 36-",
        "４５ ２７ ０ ３６",
        "45_dp 27_dp 0_dp 36_dp",
        "45 27 0 –36",
    ] {
        let message = parse_momenta(&format!("5 3 0 4\n{row}\n"), 1).unwrap_err();
        assert!(
            message.contains("line 2: ") && message.contains("is not a number"),
            "{row}: {message}"
        );
    }
}

#[test]
fn other_encodings_are_refused() {
    let text = "5 3 0 4\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let utf32 = text.chars().map(u32::from).flat_map(u32::to_le_bytes);
    for (content, words) in [
        (utf16.clone(), "save it as UTF-8"),
        (utf32.collect(), "save it as UTF-8"),
        ([text.as_bytes(), &utf16].concat(), "save it as UTF-8"),
        (
            [b"\xff\xfe", &utf16[..], text.as_bytes()].concat(),
            "mixes encodings",
        ),
    ] {
        let message = parse_momenta(&content, 1).unwrap_err();
        assert!(message.contains(words), "{message}");
    }
}

#[test]
fn a_missing_value_keeps_its_place() {
    for cell in [
        "#N/A", "#DIV/0!", "#NAME?", "#NV", "#####", "Err:502", "n/a", "null", "",
    ] {
        for (separator, place) in [(",", 0), (";", 0), (",", 2), (";", 3)] {
            let mut row = ["5", "3", "0", "4"];
            row[place] = cell;
            let text = format!("{}\n#a remark\n#####\n7 0 0 7\n", row.join(separator));
            let momenta = parse_momenta(&text, 2).unwrap();
            assert!(momenta[0][place].is_nan(), "{text}");
            assert_eq!((momenta[0][1], momenta[1][0]), (3.0, 7.0), "{text}");
        }
    }
    assert!(parse_momenta("[[5, null, NaN, 4]]", 1).unwrap()[0][1].is_nan());
}

#[test]
fn a_long_file_is_read_piece_by_piece_in_utf8_and_utf16() {
    let table = rows(|_, p| p.join(" ").replace('-', "−") + " # é\r").repeat(3000);
    let json = format!("{:?}", vec![POINT; 3000]);
    for text in [&table, &json] {
        for content in [
            text.clone().into_bytes(),
            (format!("\u{feff}{text}").encode_utf16())
                .flat_map(u16::to_be_bytes)
                .collect(),
        ] {
            assert!(parse_momenta(&content, 3) == Ok(POINT.repeat(3000)));
        }
    }
    let message = parse_momenta(&(table + "1 2 3"), 3).unwrap_err();
    assert!(message.starts_with("file: line 9001:"), "{message}");
}

#[test]
fn legs_that_are_named_in_another_order_are_refused() {
    let rows = "u 500 0 0 500\ng 500 0 0 -500\nu 500 400 0 300\ng 500 -400 0 -300\n";
    let path = file("named_legs.txt", rows.repeat(2));
    assert_eq!(
        json(&["eval", "u g > u g", "--momenta", &path])["points"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    let words = "line 4: the point has the legs u g u g, but the process u g g u";
    assert_fails(&["eval", "u g > g u", "--momenta", &path], words);
}
