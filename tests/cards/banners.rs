//! Cards inside run banners and event files.

use crate::{assert_parameter, model_of, saved};
use bornite::{Model, Status};
use flate2::{Compression, write::GzEncoder};
use std::io::Write;

const BANNER: &str =
    "<LesHouchesEvents>\n<header>\n<slha>\nBlock mass\n 6 180\n</slha>\n</header>\n";

fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn markup_around_the_card_is_passed_over() {
    for card in [
        "<slha><![CDATA[\nBlock mass\n 6 180 # MT\n]]></slha>",
        "<slha>\n <![CDATA[\nBlock mass\n 6 180\n ]]>\n</slha>",
        "<slha><![CDATA[Block mass\n 6 180]]></slha>",
        "<SLHA file=\"a.dat\">\n<!-- tops -->\nBlock mass\n 6 180</SLHA>",
        "# see <slha> below\n<run></run><slha>\n<!--\nBlock mass\n 6 180\n-->\n</slha>",
    ] {
        let banner = format!("<LesHouchesEvents version=\"3.0\">\n<header>\n{card}\n</header>\n");
        assert_parameter(&model_of(&banner), "mass(6)", 180.0, 0.0);
    }
}

#[test]
fn the_events_are_not_read() {
    let large = saved("large.lhe", BANNER.as_bytes());
    let file = std::fs::File::options().write(true).open(&large).unwrap();
    file.set_len(100 << 20).unwrap();
    let packed = gzipped(&(BANNER.to_owned() + &"<event>\n".repeat(100_000)));
    for path in [
        large,
        saved("cut.lhe.gz", &packed[..packed.len() - 100]),
        saved("card.dat.gz", &gzipped("Block mass\n 6 180\n")),
    ] {
        let mut model = Model::new();
        model.read_slha(&path).unwrap();
        assert_parameter(&model, "mass(6)", 180.0, 0.0);
        std::fs::remove_file(path).unwrap();
    }
}

#[test]
fn a_card_that_is_missing_or_cut_short_is_refused() {
    let packed = gzipped("Block mass\n 6 180\n");
    for (content, cause) in [
        (&b"<LesHouchesEvents>\n<init>\n</init>\n"[..], "has no card"),
        (
            &BANNER.as_bytes()[..BANNER.find("80").unwrap()],
            "cut short",
        ),
        (&packed[..packed.len() - 10], "cut short"),
    ] {
        let error = Model::new().read_slha_from(content).unwrap_err();
        assert_eq!(error.status(), Status::FileFormat);
        assert!(error.to_string().contains(cause), "{error}");
    }
}
