//! From the bytes of a file to UTF-8 with `\n` at line ends: gzip, byte-order marks, UTF-16 and UTF-32.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

pub(super) type Bytes<'a> = Box<dyn Read + Send + 'a>;
pub(super) type Stream<'a> = BufReader<Bytes<'a>>;

const BLOCK: usize = 1 << 16;

fn invalid(message: impl Into<String>) -> io::Error {
    io::Error::new(ErrorKind::InvalidData, message.into())
}

/// The first bytes, and the whole input again.
fn peek(mut input: Bytes<'_>) -> io::Result<(Vec<u8>, Bytes<'_>)> {
    let mut head = Vec::new();
    input.by_ref().take(4).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(input))))
}

pub(super) fn decode(input: Bytes<'_>) -> io::Result<Stream<'_>> {
    let (mut head, mut input) = peek(input)?;
    if head.starts_with(&[0x1f, 0x8b]) {
        (head, input) = peek(Box::new(Gzip(MultiGzDecoder::new(input))))?;
    }
    let wide = match head[..] {
        [0xff, 0xfe, 0, 0] | [1..=255, 0, 0, 0] => Some((4, false)),
        [0, 0, 0xfe, 0xff] | [0, 0, 0, 1..=255] => Some((4, true)),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] | [0xe8, 0x27, _, 0] => Some((2, false)),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] | [0x27, 0xe8, 0, _] => Some((2, true)),
        [b'P', b'K', 3, 4] => return Err(invalid("this is a zip archive or a workbook; unpack it, or save it as CSV")),
        [0x1f, 0x8b, ..] => return Err(invalid("this is compressed twice; decompress it once first")),
        [0xfd, b'7', b'z', b'X'] | [0x28, 0xb5, 0x2f, 0xfd] | [b'B', b'Z', b'h', b'1'..=b'9'] => {
            return Err(invalid("of compressed files only gzip is read; decompress this one first"));
        }
        _ => None,
    };
    if let Some((width, big_endian)) = wide {
        let pending = Cursor::default();
        (head, input) = peek(Box::new(Wide { input: BufReader::new(input), width, big_endian, pending }))?;
    }
    if head.starts_with("\u{feff}".as_bytes()) {
        input.read_exact(&mut [0; 3])?;
    }
    Ok(BufReader::with_capacity(BLOCK, Box::new(LineEnds { input, after_return: false, in_escape: false })))
}

/// Puts `head`, which was read from `rest`, back before it.
pub(super) fn rewind(head: Vec<u8>, rest: Stream<'_>) -> Stream<'_> {
    BufReader::with_capacity(BLOCK, Box::new(Cursor::new(head).chain(rest)))
}

/// Appends bytes up to and including the first for which `end` finds a place, and says whether it found one.
/// It fails before `buffer` passes `limit` bytes, or the memory that the process may have.
pub(super) fn read_to(
    input: &mut Stream<'_>,
    buffer: &mut Vec<u8>,
    (limit, what): (usize, &str),
    mut end: impl FnMut(&[u8]) -> Option<usize>,
) -> io::Result<bool> {
    loop {
        let block = match input.fill_buf() {
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            other => other?,
        };
        let found = end(block);
        let length = found.map_or(block.len(), |i| i + 1);
        if buffer.len() + length > limit {
            return Err(too_long(limit, what));
        }
        buffer.try_reserve(length).map_err(|_| invalid(format!("there is not enough memory to read {what}")))?;
        buffer.extend_from_slice(&block[..length]);
        input.consume(length);
        if found.is_some() || length == 0 {
            return Ok(found.is_some());
        }
    }
}

pub(super) fn too_long(limit: usize, what: &str) -> io::Error {
    invalid(format!("{what} is longer than the limit of {} MiB", limit >> 20))
}

pub(super) fn line_end(block: &[u8]) -> Option<usize> {
    memchr::memchr(b'\n', block)
}

struct Gzip<'a>(MultiGzDecoder<Bytes<'a>>);

impl Read for Gzip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            _ => invalid(format!("the gzip data is damaged or cut short ({error})")),
        })
    }
}

/// UTF-16 or UTF-32 as UTF-8.
struct Wide<'a> {
    input: Stream<'a>,
    width: usize,
    big_endian: bool,
    pending: Cursor<Vec<u8>>,
}

impl Wide<'_> {
    fn damaged(&self) -> io::Error {
        invalid(format!("this begins as UTF-{}, but is damaged or is not text", 8 * self.width))
    }

    fn unit(&mut self) -> io::Result<u32> {
        let mut bytes = [0; 4];
        match self.input.read_exact(&mut bytes[..self.width]) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => return Err(self.damaged()),
            other => other?,
        }
        if self.big_endian {
            bytes[..self.width].reverse();
        }
        Ok(u32::from_le_bytes(bytes))
    }
}

impl Read for Wide<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.pending.fill_buf()?.is_empty() {
            let mut text = String::new();
            for _ in 0..self.input.fill_buf()?.len().div_ceil(self.width) {
                let mut code = self.unit()?;
                if self.width == 2 && (0xd800..0xdc00).contains(&code) {
                    let low = self.unit()?.checked_sub(0xdc00).filter(|&low| low < 0x400);
                    code = 0x10000 + ((code - 0xd800) << 10) + low.ok_or_else(|| self.damaged())?;
                }
                text.push(char::from_u32(code).ok_or_else(|| self.damaged())?);
                if self.input.buffer().is_empty() {
                    break;
                }
            }
            self.pending = Cursor::new(text.into_bytes());
        }
        self.pending.read(buffer)
    }
}

/// Turns `\r\n` and `\r` into `\n`, drops the colours of a terminal, and refuses binary data.
struct LineEnds<'a> {
    input: Bytes<'a>,
    after_return: bool,
    in_escape: bool,
}

impl Read for LineEnds<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.input.read(buffer)?;
            if length == 0
                || !self.after_return && !self.in_escape && memchr::memchr3(b'\r', 0, 0x1b, &buffer[..length]).is_none()
            {
                return Ok(length);
            }
            let mut kept = 0;
            for i in 0..length {
                let byte = buffer[i];
                if byte == 0 {
                    return Err(invalid("this is not text: it holds a zero byte"));
                }
                if byte == 0x1b || self.in_escape && byte != b'\n' {
                    self.in_escape = !byte.is_ascii_alphabetic();
                    continue;
                }
                self.in_escape = false;
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
