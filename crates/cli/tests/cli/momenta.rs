//! Momentum files as people and programs save them.

use bornite_cli::parse_momenta;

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
        (plain.replace('\n', " 0.0\n"), "line 1: 5 values"),
        (
            plain.replace(' ', ";").replace("91.5", "1,091.5"),
            "line 1: \"1,091.5\" is not a number",
        ),
        (
            format!("n E px py pz m\n{plain}"),
            "line 2: 4 columns, but the header names 6",
        ),
        (
            format!("{plain}1 0 0 1\n"),
            "4 momenta do not make whole points of 3 legs",
        ),
        (
            format!("{plain}{}", "\"1,500.5\",0,0,\"-1,500.5\"\n".repeat(3)),
            "line 4: \"1,500.5\" is not a number",
        ),
        (
            format!("{plain}{}", "1.500,5;0;0;1 500,5\n".repeat(3)),
            "line 4: \"1.500,5\" is not a number",
        ),
        (
            format!("{plain}{}", "****** ****** 0.0 ******\n".repeat(3)),
            "line 4: \"******\" is not a number",
        ),
        ("[[1, 0, 0]]".to_owned(), "3 values"),
        ("{\"p\": []}".to_owned(), "\"momenta\""),
    ] {
        let message = parse_momenta(&text, 3).unwrap_err();
        assert!(message.contains(words), "{text}: {message}");
    }
}
