//! Frames, written from `docs/spi-protocol.md` and sharing no code with either end.

pub const HELLO: u8 = 1;
pub const BEGIN: u8 = 2;
pub const WRITE: u8 = 3;
pub const COMMIT: u8 = 4;
pub const SEARCH: u8 = 5;
pub const READ: u8 = 6;
pub const CHANGE: u8 = 7;
pub const ROUTE: u8 = 8;
pub const HOPS: u8 = 9;

pub const DONE: u8 = 0;
pub const BUSY: u8 = 1;
pub const RESET: u8 = 2;
pub const VERSION: u8 = 3;
pub const MALFORMED: u8 = 4;
pub const TOO_LARGE: u8 = 5;
pub const BAD_GRAPH: u8 = 6;
pub const FAILED: u8 = 7;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub marker: u8,
    pub version: u8,
    pub command: u8,
    pub status: u8,
    pub sequence: u32,
    pub payload: Vec<u8>,
}

impl Frame {
    pub fn request(command: u8, sequence: u32, payload: Vec<u8>) -> Self {
        Self { marker: 0xA5, version: 1, command, status: 0, sequence, payload }
    }

    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = vec![self.marker, self.version, self.command, self.status];
        bytes.extend(words(&[self.sequence, self.payload.len() as u32]));
        bytes.extend(&self.payload);
        bytes.extend(crc32(&bytes).to_le_bytes());
        bytes
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let word_at = |at: usize| Some(u32::from_le_bytes(*bytes.get(at..)?.first_chunk()?));
        let &[marker, version, command, status] = bytes.first_chunk()?;
        let (sequence, end) = (word_at(4)?, 12 + word_at(8)? as usize);
        let payload = bytes.get(12..end)?.to_vec();
        (word_at(end)? == crc32(&bytes[..end])).then_some(Self {
            marker,
            version,
            command,
            status,
            sequence,
            payload,
        })
    }
}

pub fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn crc32(bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320);
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

#[test]
fn the_checksum_has_its_published_check_value() {
    assert_eq!(crc32(b"123456789"), 0xCBF4_3926);
}
