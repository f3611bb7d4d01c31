//! From stored bytes to the bytes of a text: unpacks them and converts UTF-16.

use std::cell::Cell;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use minplus_host::memory::Grow;

use super::gzip::{self, Gunzip};
use crate::error::{ReadError, Result, fault};
use crate::options::Observer;
use crate::{ReadProgress, image};

/// A file or stream to read, and the name by which errors speak of it.
///
/// It may be gzipped, and in UTF-8, UTF-16 or Windows-1252.
pub struct Input<'a> {
    reader: Box<dyn Read + 'a>,
    pub(super) name: String,
    size: Option<u64>,
    /// What `reader` reads, if that is a regular file.
    #[cfg_attr(not(feature = "osm"), expect(dead_code))]
    pub(super) file: Option<Arc<File>>,
}

impl<'a> Input<'a> {
    /// Reads from `reader`, which needs no buffering.
    pub fn new(reader: impl Read + 'a, name: &str) -> Self {
        Self { reader: Box::new(reader), name: name.to_owned(), size: None, file: None }
    }

    /// Opens a file.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| ReadError::io(error).in_file(&name))?;
        let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        let file = Arc::new(file);
        Ok(Self { file: size.map(|_| Arc::clone(&file)), reader: Box::new(file), name, size })
    }

    /// Lets `call` read from the start, and then puts back what it took.
    pub(super) fn look<T>(&mut self, call: impl FnOnce(Input<'_>) -> T) -> T {
        let reader = std::mem::replace(&mut self.reader, Box::new(io::empty()));
        let mut copied = Copied { reader, copy: Vec::new() };
        let found = call(Input::new(&mut copied, &self.name));
        self.reader = Box::new(io::Cursor::new(copied.copy).chain(copied.reader));
        found
    }

    /// All the bytes, unpacked, if they start as an image does. Otherwise they are still to be read.
    #[doc(hidden)]
    pub fn take_image(&mut self) -> Result<Option<Vec<u8>>> {
        if !self.look(|input| Bytes::unpacked(input).is_ok_and(|bytes| bytes.is_image())) {
            return Ok(None);
        }
        let image =
            Bytes::unpacked(Input::new(&mut self.reader, &self.name)).and_then(|mut bytes| {
                let mut image = Vec::new();
                while bytes.append(1 << 16, &mut image)? > 0 {}
                Ok(image)
            });
        image.map(Some).map_err(|error| error.in_file(&self.name))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}

const UTF_8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Enough for every signature below, and to tell text from binary data.
const PROBE_BYTES: usize = 512;
/// It follows `BZh` and a digit.
const BZIP2_SIGNATURE: &[u8] = b"1AY&SY";
/// The field that gives the type of a PBF file's block.
const PBF_SIGNATURES: [&[u8]; 2] = [b"\x0a\x09OSMHeader", b"\x0a\x07OSMData"];

/// Files that people pass by mistake: where the signature stands, what it is, and what to do.
const FOREIGN: &[(usize, &[u8], &str)] = &[
    (0, image::SIGNATURE, "an image, which can stand only for the graph"),
    (0, b"PK\x03\x04", "a zip archive or an Excel workbook; unpack it, or save it as CSV"),
    (0, b"\xd0\xcf\x11\xe0", "an Excel workbook; save it as CSV"),
    (0, b"7z\xbc\xaf\x27\x1c", "a 7-Zip archive; unpack it first"),
    (0, b"\xfd7zXZ\0", "compressed with xz; unpack it first"),
    (4, BZIP2_SIGNATURE, "compressed with bzip2; unpack it first"),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (0, gzip::SIGNATURE, "gzipped twice; unpack it first"),
    (257, b"ustar\0", "a tar archive; unpack it first"),
    (257, b"ustar  \0", "a tar archive; unpack it first"),
    (0, b"PAR1\x15", "a Parquet file; export it as CSV"),
    (0, b"ARROW1\0\0", "a Feather or Arrow file; export it as CSV"),
    (0, b"FEA1\0\0\0\0", "a Feather file; export it as CSV"),
    (0, b"\x89HDF\r\n\x1a\n", "an HDF5 or OMX file; export it as CSV"),
    (0, b"\x80\x04\x95", "a Python pickle; export its edges as CSV"),
    (0, b"\x80\x05\x95", "a Python pickle; export its edges as CSV"),
    (0, b"X\n\0\0\0", "an R object; export its edges with write.csv"),
    (0, b"MATLAB 5.0 MAT-file", "a MATLAB file; export its edges as CSV"),
    (0, b"\0\0\x27\x0a\0\0\0\0", "a shapefile; export its edges as CSV"),
    (0, b"\x93NUMPY", "a NumPy array; export its edges as CSV"),
    (0, b"SQLite format 3\0", "an SQLite database or a GeoPackage; export its edges as CSV"),
    (0, b"\xff\xfe\0\0", "in UTF-32; save it as UTF-8"),
    (0, b"\0\0\xfe\xff", "in UTF-32; save it as UTF-8"),
];

/// The bytes of an input, unpacked.
pub(super) struct Bytes<'a> {
    reader: Box<dyn Read + 'a>,
    /// A copy of the first bytes.
    probe: Vec<u8>,
    /// What it was compressed with.
    packing: Option<&'static str>,
    consumed: Rc<Cell<u64>>,
    size: Option<u64>,
}

impl<'a> Bytes<'a> {
    pub fn unpacked(input: Input<'a>) -> Result<Self> {
        let bytes = Self::stored(input)?;
        if bytes.probe.starts_with(gzip::SIGNATURE) {
            return bytes.through(Some("gzip"), Gunzip::new);
        }
        Ok(bytes)
    }

    /// As [`unpacked`](Self::unpacked), but also from bzip2, in which maps are published.
    pub fn of_map(input: Input<'a>) -> Result<Self> {
        let bytes = Self::unpacked(input)?;
        #[cfg(feature = "osm")]
        if let [b'B', b'Z', b'h', _, rest @ ..] = &bytes.probe[..]
            && rest.starts_with(BZIP2_SIGNATURE)
            && !bytes.is_packed()
        {
            return bytes.through(Some("bzip2"), bzip2::read::MultiBzDecoder::new);
        }
        Ok(bytes)
    }

    pub fn stored(input: Input<'a>) -> Result<Self> {
        let (Input { reader, size, .. }, consumed) = (input, Rc::default());
        let count = Rc::clone(&consumed);
        let bytes = Self { reader, probe: Vec::new(), packing: None, consumed, size };
        bytes.through(None, |reader| Counted { reader, consumed: count })
    }

    /// Reads through `filter` from here on, and probes what comes out.
    fn through<R: Read + 'a>(
        mut self,
        packing: Option<&'static str>,
        filter: impl FnOnce(Box<dyn Read + 'a>) -> R,
    ) -> Result<Self> {
        (self.reader, self.packing) = (Box::new(filter(self.reader)), packing);
        let mut probe = Vec::new();
        self.append(PROBE_BYTES, &mut probe)?;
        self.reader = Box::new(io::Cursor::new(probe.clone()).chain(self.reader));
        Ok(Self { probe, ..self })
    }

    pub fn is_pbf(&self) -> bool {
        // The type follows the header's length, which is below 2^16, but other fields may be first.
        let reach = if self.probe.starts_with(&[0, 0]) { self.probe.len() } else { 5 };
        let mut starts = (4..reach).filter_map(|at| self.probe.get(at..));
        starts.any(|rest| PBF_SIGNATURES.iter().any(|signature| rest.starts_with(signature)))
    }

    pub fn is_image(&self) -> bool {
        self.probe.starts_with(image::SIGNATURE)
    }

    /// The bytes of the text, in an encoding that agrees with ASCII.
    pub fn into_text(mut self) -> Result<Self> {
        let utf_16 = check_text(&self.probe)?;
        if self.probe.starts_with(UTF_8_MARK) {
            self.fill(&mut [0; UTF_8_MARK.len()])?;
        }
        if utf_16.is_some() {
            self.reader =
                Box::new(DecodeReaderBytesBuilder::new().encoding(utf_16).build(self.reader));
        }
        Ok(self)
    }

    /// How many bytes there are in all, if that is known beforehand.
    pub fn known_size(&self) -> Option<u64> {
        self.size.filter(|_| !self.is_packed())
    }

    pub fn is_packed(&self) -> bool {
        self.packing.is_some()
    }

    /// Appends `count` bytes, or fewer at the end, and says how many.
    pub fn append(&mut self, count: usize, to: &mut Vec<u8>) -> Result<usize> {
        to.make_room(count)?;
        let read = self.reader.by_ref().take(count as u64).read_to_end(to);
        read.map_err(|error| self.explain(error))
    }

    /// Says whether there were bytes enough to fill `buffer`.
    pub fn fill(&mut self, buffer: &mut [u8]) -> Result<bool> {
        match self.reader.read_exact(buffer) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => Ok(false),
            read => read.map(|()| true).map_err(|error| self.explain(error)),
        }
    }

    fn explain(&self, error: io::Error) -> ReadError {
        use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
        match (error.kind(), self.packing) {
            (UnexpectedEof, Some(packing)) => {
                fault!(Malformed, "the {packing} data ends too soon, so the file is truncated")
            }
            (InvalidData | InvalidInput, Some(packing)) => {
                fault!(Malformed, "the {packing} data is damaged ({error})")
            }
            _ => error.downcast().unwrap_or_else(ReadError::io),
        }
    }

    /// Tells `observer` how far reading has come, and fails if it asks to stop.
    pub fn report(&self, observer: Option<&Observer>) -> Result<()> {
        report(observer, ReadProgress { bytes: self.consumed(), total: self.size })
    }

    /// How many of the stored bytes have been read.
    pub fn consumed(&self) -> u64 {
        self.consumed.get()
    }
}

/// Fails if `observer` asks to stop.
pub(super) fn report(observer: Option<&Observer>, progress: ReadProgress) -> Result<()> {
    if observer.is_some_and(|call| call.0(progress).is_break()) {
        return Err(fault!(Cancelled, "reading was cancelled"));
    }
    Ok(())
}

/// Refuses what is not text, and tells which UTF-16 it is, if any.
fn check_text(probe: &[u8]) -> Result<Option<&'static Encoding>> {
    for &(at, signature, advice) in FOREIGN {
        if probe.get(at..).is_some_and(|rest| rest.starts_with(signature)) {
            return Err(fault!(Unsupported, "this file is {advice}"));
        }
    }
    // Without a mark, UTF-16 shows in the zero that it pairs with each ASCII character.
    let units = probe.as_chunks::<2>().0;
    let mostly_ascii = |low: usize| {
        let ascii = units.iter().filter(|unit| unit[low] >= b'\t' && unit[1 - low] == 0);
        ascii.count() * 2 > units.len()
    };
    match probe {
        [0xff, 0xfe, ..] => return Ok(Some(UTF_16LE)),
        [0xfe, 0xff, ..] => return Ok(Some(UTF_16BE)),
        _ if mostly_ascii(0) => return Ok(Some(UTF_16LE)),
        _ if mostly_ascii(1) => return Ok(Some(UTF_16BE)),
        _ => {}
    }
    // Zeros pad the end of a file to a block size, and the fields of a fixed-width export. So they
    // count only before the last line end, and only when there is little else.
    let text = probe.iter().rposition(|&byte| byte != 0).map(|last| &probe[..=last]);
    let probe = text.filter(|text| text.ends_with(b"\n")).unwrap_or(probe);
    let zeros = probe.iter().filter(|&&byte| byte == 0).count();
    let controls = probe.iter().filter(|byte| matches!(byte, 1..=8 | 14..=25 | 28..=31)).count();
    if controls * 25 > probe.len() || zeros * 10 > probe.len() * 7 {
        return Err(fault!(Unsupported, "this is binary data, not a text file"));
    }
    Ok(None)
}

struct Copied<'a> {
    reader: Box<dyn Read + 'a>,
    copy: Vec<u8>,
}

impl Read for Copied<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        if count == 0 && !buffer.is_empty() {
            // A terminal that is asked again would wait for another end of file.
            self.reader = Box::new(io::empty());
        }
        let copied = self.copy.try_extend_from_slice(&buffer[..count]);
        copied.map(|()| count).map_err(|lack| io::Error::other(ReadError::from(lack)))
    }
}

struct Counted<R> {
    reader: R,
    consumed: Rc<Cell<u64>>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.consumed.set(self.consumed.get() + count as u64);
        Ok(count)
    }
}
