//! What every target checks: no panic, no internal fault, and that a group that was read survives a round trip.

use std::num::NonZeroUsize;
use std::time::Duration;

use baer::ask::Input;
use baer::format::{InputFormat, OutputFormat, ReadOptions, Reader, write};
use baer::group::Isomorphism;
use baer::{Control, Error};

/// Reads `data` in a format. Its length chooses the options.
pub fn read(data: &[u8], from: Option<InputFormat>) {
    let mut options = ReadOptions::default();
    options.from = from;
    options.prime = [Some(3), Some(5), None][data.len() % 3];
    options.quotient = data.len() % 4 == 0;
    options.powers = data.len() % 5 != 0;
    options.p_quotient = data.len() % 4 == 1;
    options.any_class = data.len() % 7 > 1;
    options.class = NonZeroUsize::new(3).filter(|_| data.len() % 11 == 0);
    options.control = Control::new().with_timeout(Duration::from_secs(2));
    for record in Reader::new("fuzz", data, &options).take(50) {
        match record {
            Err(error) => assert!(!matches!(error.cause, Error::Internal(_)), "{error}\n{:?}", error.excerpt()),
            Ok(record) if record.is_group() && record.group().is_err() => {
                let group = Input::from(record);
                let text = group.write(None, OutputFormat::Json).unwrap();
                let mut plain = ReadOptions::default();
                plain.any_class = true;
                let back = Reader::new("written", text.as_bytes(), &plain).next().unwrap().unwrap();
                assert_eq!(Input::from(back).dimensions(), group.dimensions());
            }
            Ok(record) if (1..12).contains(&record.space().n()) && record.is_group() => {
                let text = write(record.space(), record.name(), OutputFormat::Presentation).unwrap();
                let mut plain = ReadOptions::default();
                plain.powers = true;
                let back = Reader::new("written", text.as_bytes(), &plain).next().unwrap().unwrap();
                assert_eq!(back.space(), record.space());
                let group = record.group().unwrap();
                Isomorphism::new(&group, &group, group.generators().to_vec()).unwrap().pairs();
            }
            Ok(_) => {}
        }
    }
}
