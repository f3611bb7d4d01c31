//! PBF: a row of blobs, each a block that is compressed by itself. The numbers are those of
//! `fileformat.proto`.

mod block;
mod wire;

use flate2::{Decompress, FlushDecompress, Status};
use minplus_host::memory::Grow;
use minplus_host::threads::{core_count, share_out};

use self::block::Block;
use self::wire::{Fields, damaged};
use super::nodes::Wanted;
use super::profile::Rules;
use super::source::{Pass, Source};
use super::survey::Survey;
use crate::error::{ReadError, Result, fault};

/// The format's own limits.
const HEADER_BYTES: usize = 64 << 10;
const BLOCK_BYTES: usize = 32 << 20;
/// The most that zlib can pack into a byte.
const MOST_PACKED: usize = 1032;

/// A batch of blobs is read, and then decoded. It ends at so many, or so many bytes, for each thread.
const BATCH_BLOBS: usize = 8;
const BATCH_BYTES: usize = 2 << 20;
/// Less than this is not worth a thread.
const THREAD_BYTES: usize = 128 << 10;
/// With more, the one thread that reads and gathers cannot keep up.
const MOST_THREADS: usize = 8;

/// Also says which of the data blocks have nodes.
pub(super) fn survey(
    source: &mut Source<'_>,
    rules: &Rules,
    threads: usize,
) -> Result<(Survey, Vec<bool>)> {
    check_length(source)?;
    let (mut survey, mut has_nodes) = (Survey::default(), Vec::new());
    let mut blobs = Blobs { pass: source.first_pass()?, offset: 0 };
    decode_all(
        || blobs.next(),
        threads,
        |block| block.survey(rules),
        |(part, has_any)| {
            has_nodes.try_push(has_any)?;
            survey.append(part)
        },
    )?;
    Ok((survey, has_nodes))
}

pub(super) fn place(
    source: &mut Source<'_>,
    has_nodes: &[bool],
    wanted: &Wanted,
    threads: usize,
) -> Result<()> {
    let mut blobs = Blobs { pass: source.second_pass()?, offset: 0 };
    let mut rest = has_nodes;
    let next = || {
        let Some(skipped) = rest.iter().position(|&has_any| has_any) else { return Ok(None) };
        rest = &rest[skipped + 1..];
        (0..skipped).try_for_each(|_| blobs.next().map(drop))?;
        blobs.next()
    };
    decode_all(next, threads, |block| block.place(wanted), Ok)
}

/// Steps from header to header, to refuse a truncated file before any of it is decoded.
fn check_length(source: &mut Source<'_>) -> Result<()> {
    let (Some(size), mut offset) = (source.plain_size(), 0) else { return Ok(()) };
    while offset < size {
        let mut end = offset;
        let header = Header::read(|count, to| {
            to.try_resize(size.saturating_sub(end).min(count as u64) as usize, 0)?;
            let is_filled = source.fill_at(end, to)?;
            end += to.len() as u64;
            Ok(if is_filled { to.len() } else { 0 })
        });
        let end = header.and_then(|header| {
            header
                .map(|header| end + header.size as u64)
                .filter(|&end| end <= size)
                .ok_or_else(truncated)
        });
        offset = end.map_err(|error| in_block(error, offset))?;
    }
    Ok(())
}

fn in_block(error: ReadError, offset: u64) -> ReadError {
    error.within(&format!("the block at byte {offset}"))
}

fn truncated() -> ReadError {
    fault!(Malformed, "the file ends inside it, so it is truncated")
}

struct Header {
    /// `None` for a kind of block that is to be skipped.
    kind: Option<Kind>,
    /// The bytes of the header itself, and of the blob that follows.
    own_size: usize,
    size: usize,
}

#[derive(Clone, Copy)]
enum Kind {
    Header,
    Data,
}

impl Header {
    /// `append` is as [`Bytes::append`](crate::read::input::Bytes::append), for an empty array.
    fn read(mut append: impl FnMut(usize, &mut Vec<u8>) -> Result<usize>) -> Result<Option<Self>> {
        let mut bytes = Vec::new();
        if append(size_of::<u32>(), &mut bytes)? == 0 {
            return Ok(None);
        }
        let length = u32::from_be_bytes(bytes[..].try_into().map_err(|_| truncated())?) as usize;
        bytes.clear();
        if length > HEADER_BYTES {
            return Err(damaged("its header passes the format's limit of 64 KiB"));
        } else if append(length, &mut bytes)? < length {
            return Err(truncated());
        }
        let record = Fields(&bytes).record()?;
        let kind = match record.bytes(1)? {
            b"OSMHeader" => Some(Kind::Header),
            b"OSMData" => Some(Kind::Data),
            _ => None,
        };
        let size = block_size(record.number(3)?)?;
        Ok(Some(Self { kind, own_size: size_of::<u32>() + length, size }))
    }
}

fn block_size(claimed: u64) -> Result<usize> {
    let size = usize::try_from(claimed).ok().filter(|&size| size <= BLOCK_BYTES);
    size.ok_or_else(|| damaged("it passes the format's limit of 32 MiB"))
}

struct Blobs<'a> {
    pass: Pass<'a>,
    offset: u64,
}

impl Blobs<'_> {
    /// The next blob of data.
    fn next(&mut self) -> Result<Option<Blob>> {
        loop {
            self.pass.report()?;
            let offset = self.offset;
            let Some((kind, bytes)) = self.read().map_err(|error| in_block(error, offset))? else {
                return Ok(None);
            };
            let blob = Blob { offset, bytes };
            match kind {
                Some(Kind::Data) if offset == 0 => {
                    return Err(in_block(damaged("the file lacks its header block"), offset));
                }
                Some(Kind::Data) => return Ok(Some(blob)),
                Some(Kind::Header) => blob.decode(&mut Vec::new(), block::check_header)?,
                None => {}
            }
        }
    }

    fn read(&mut self) -> Result<Option<(Option<Kind>, Vec<u8>)>> {
        let input = &mut self.pass.bytes;
        let Some(header) = Header::read(|count, to| input.append(count, to))? else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        // In steps, so that no memory is set aside on the header's word.
        while bytes.len() < header.size {
            if input.append((header.size - bytes.len()).min(THREAD_BYTES), &mut bytes)? == 0 {
                return Err(truncated());
            }
        }
        self.offset += (header.own_size + header.size) as u64;
        Ok(Some((header.kind, bytes)))
    }
}

struct Blob {
    offset: u64,
    bytes: Vec<u8>,
}

impl Blob {
    const RAW: usize = 1;
    const RAW_SIZE: usize = 2;
    const ZLIB: usize = 3;
    const OTHER_PACKINGS: [(usize, &str); 4] = [(4, "LZMA"), (5, "bzip2"), (6, "LZ4"), (7, "zstd")];

    /// The bytes that it takes while it is decoded, if it is sound.
    fn weight(&self) -> usize {
        let raw_size =
            Fields(&self.bytes).record().and_then(|it| block_size(it.number(Self::RAW_SIZE)?));
        self.bytes.len() + raw_size.unwrap_or(0)
    }

    fn decode<T>(&self, buffer: &mut Vec<u8>, work: impl FnOnce(&[u8]) -> Result<T>) -> Result<T> {
        self.unpack(buffer).and_then(work).map_err(|error| in_block(error, self.offset))
    }

    fn unpack<'a>(&'a self, buffer: &'a mut Vec<u8>) -> Result<&'a [u8]> {
        let record = Fields(&self.bytes).record()?;
        if record.has(Self::RAW) {
            return record.bytes(Self::RAW);
        } else if let Some((_, name)) = Self::OTHER_PACKINGS.iter().find(|it| record.has(it.0)) {
            return Err(fault!(
                Unsupported,
                "it is compressed with {name}, and only zlib is read; convert the file with osmium cat"
            ));
        }
        let (packed, size) =
            (record.bytes(Self::ZLIB)?, block_size(record.number(Self::RAW_SIZE)?)?);
        let wrong_size = || damaged("it does not unpack to the size that it claims");
        if size / MOST_PACKED > packed.len() {
            return Err(wrong_size());
        } else if buffer.len() <= size {
            buffer.clear();
            buffer.try_resize(size + 1, 0)?;
        }
        let mut zlib = Decompress::new(true);
        match zlib.decompress(packed, &mut buffer[..=size], FlushDecompress::Finish) {
            Ok(Status::StreamEnd) if zlib.total_out() == size as u64 => Ok(&buffer[..size]),
            Ok(_) => Err(wrong_size()),
            Err(_) => Err(damaged("it cannot be unpacked")),
        }
    }
}

/// Decodes blobs on several threads, and gathers what each gives in the file's order.
fn decode_all<T: Send>(
    mut next: impl FnMut() -> Result<Option<Blob>>,
    threads: usize,
    work: impl Fn(&Block<'_>) -> Result<T> + Sync,
    mut gather: impl FnMut(T) -> Result<()>,
) -> Result<()> {
    let threads = if threads == 0 { core_count() } else { threads }.min(MOST_THREADS);
    loop {
        let (mut batch, mut weight, mut end) = (Vec::new(), 0, None);
        while end.is_none() && batch.len() < threads * BATCH_BLOBS && weight < threads * BATCH_BYTES
        {
            match next() {
                Ok(Some(blob)) => {
                    weight += blob.weight();
                    batch.push((blob, None));
                }
                // A fault in an earlier blob is to be reported first.
                other => end = Some(other.map(drop)),
            }
        }
        let mut buffers = vec![Vec::new(); threads.min(batch.len()).min(1 + weight / THREAD_BYTES)];
        share_out(&mut buffers, batch.iter_mut(), |buffer, (blob, outcome)| {
            *outcome = Some(Box::new(blob.decode(buffer, |data| work(&Block::new(data)?))));
        });
        drop(buffers);
        batch
            .into_iter()
            .filter_map(|(_, outcome)| outcome)
            .try_for_each(|part| gather((*part)?))?;
        if let Some(end) = end {
            return end;
        }
    }
}
