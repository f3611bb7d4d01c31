//! The store's three arrays. `zarrs` describes and encodes them; the files are written by the
//! store, since those of `zarrs` can be left half written.

use std::fmt::Display;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use minplus_core::VertexId;
use zarrs::array::codec::ZstdCodec;
use zarrs::array::{
    Array, ArrayBuilder, ArrayBytes, ArrayToBytesCodecTraits, CodecOptions, DataType, FillValue,
    IntoArrayBytes, data_type,
};

use super::{Grid, if_present, occupied};
use crate::Ids;
use crate::write::{Dtype, WriteError, WriteErrorKind};

pub(super) const METADATA: &str = "zarr.json";
const COSTS: &str = "costs";
/// Compression is most of a job's time even at this level.
const ZSTD_LEVEL: i32 = 1;
const IDS_PER_CHUNK: usize = 1 << 18;

#[derive(Debug)]
pub(super) struct CostsArray {
    pub grid: Grid,
    pub dtype: Dtype,
    array: Array<()>,
}

impl CostsArray {
    pub fn new(grid: Grid, dtype: Dtype) -> Result<Self, WriteError> {
        // What is not yet written reads as neither a cost nor "no path".
        let (data_type, fill_value): (_, FillValue) = match dtype {
            Dtype::Float64 => (data_type::float64(), zarrs::array::ZARR_NAN_F64.into()),
            Dtype::Float32 => (data_type::float32(), zarrs::array::ZARR_NAN_F32.into()),
            Dtype::Uint16 => (data_type::uint16(), (u16::MAX - 1).into()),
            Dtype::Uint32 => (data_type::uint32(), (u32::MAX - 1).into()),
            Dtype::Uint64 => (data_type::uint64(), (u64::MAX - 1).into()),
            Dtype::Int32 => (data_type::int32(), (i32::MAX - 1).into()),
            Dtype::Int64 => (data_type::int64(), (i64::MAX - 1).into()),
        };
        let axes =
            [("source", grid.rows, grid.block_rows), ("target", grid.columns, grid.chunk_columns)];
        Ok(Self { grid, dtype, array: describe(COSTS, &axes, data_type, fill_value)? })
    }

    /// The array in the store at `path`, if its metadata is there. It keeps the cut that it was
    /// made with, which need not be that of `grid`.
    pub fn read(path: &Path, grid: Grid, dtype: Dtype) -> Result<Option<Self>, WriteError> {
        let file = path.join(COSTS).join(METADATA);
        let Some(text) = if_present(&file, fs::read(&file))? else { return Ok(None) };
        let found: serde_json::Value = serde_json::from_slice(&text).unwrap_or_default();
        let length = |axis: usize, whole: usize| {
            let stated = found["chunk_grid"]["configuration"]["chunk_shape"][axis].as_u64();
            stated.map_or(1, |length| length.clamp(1, whole.max(1) as u64) as usize)
        };
        let (block_rows, chunk_columns) = (length(0, grid.rows), length(1, grid.columns));
        let costs = Self::new(Grid { block_rows, chunk_columns, ..grid }, dtype)?;
        let expected = serde_json::to_value(costs.array.metadata()).map_err(failure)?;
        let needed = ["shape", "data_type", "chunk_grid", "chunk_key_encoding", "codecs"];
        match needed.into_iter().find(|&key| found[key] != expected[key]) {
            Some(key) => Err(occupied(path, &format!("is damaged: `{key}` of its costs is wrong"))),
            None => Ok(Some(costs)),
        }
    }

    pub fn write_metadata(&self, put: impl Put) -> Result<(), WriteError> {
        write_metadata(COSTS, &self.array, put)
    }

    /// Before compression.
    pub fn block_bytes(&self) -> usize {
        self.grid.block_rows * self.grid.columns * self.dtype.size()
    }

    pub fn key(&self, block: usize, chunk: usize) -> String {
        self.array.chunk_key(&[block as u64, chunk as u64]).as_str().into()
    }

    /// Writes the chunks of a block from its encoded `rows`. `room` is scratch.
    pub fn write_block(
        &self,
        block: usize,
        rows: &[Vec<u8>],
        room: &mut Vec<u8>,
        put: impl Put,
    ) -> Result<(), WriteError> {
        let (grid, size) = (self.grid, self.dtype.size());
        let padding = self.array.fill_value().as_ne_bytes().repeat(grid.chunk_columns);
        for chunk in 0..grid.chunks_per_block() {
            let columns = grid.columns_of(chunk);
            let bytes = columns.start * size..columns.end * size;
            room.clear();
            for row in 0..grid.block_rows {
                let cells = rows.get(row).map_or(&[][..], |row| &row[bytes.clone()]);
                room.extend_from_slice(cells);
                room.extend_from_slice(&padding[cells.len()..]);
            }
            let cells = ArrayBytes::new_flen(&room[..]);
            write_chunk(&self.array, &[block as u64, chunk as u64], cells, &put)?;
        }
        Ok(())
    }
}

/// Takes a file's path within the store, and its content.
pub(super) trait Put: Fn(&str, &[u8]) -> Result<(), WriteError> {}

impl<F: Fn(&str, &[u8]) -> Result<(), WriteError>> Put for F {}

/// Writes the ids along one axis, as an array of its name: xarray then takes them as labels.
pub(super) fn write_ids(
    axis: &str,
    vertices: &[VertexId],
    ids: &Ids,
    put: impl Put,
) -> Result<(), WriteError> {
    let length = vertices.len().clamp(1, IDS_PER_CHUNK);
    let array = describe(axis, &[(axis, vertices.len(), length)], data_type::string(), "".into())?;
    for (chunk, vertices) in (0..).zip(vertices.chunks(length)) {
        let mut names = Vec::from_iter(vertices.iter().map(|&v| ids.name(v).into_owned()));
        names.resize(length, String::new());
        let cells = names.into_array_bytes(array.data_type()).map_err(failure)?;
        write_chunk(&array, &[chunk], cells, &put)?;
    }
    write_metadata(axis, &array, put)
}

/// Each axis is a name, a length and the length of a chunk.
fn describe(
    name: &str,
    axes: &[(&str, usize, usize)],
    data_type: DataType,
    fill_value: FillValue,
) -> Result<Array<()>, WriteError> {
    let shape = Vec::from_iter(axes.iter().map(|axis| axis.1 as u64));
    let chunk_shape = Vec::from_iter(axes.iter().map(|axis| axis.2 as u64));
    ArrayBuilder::new(shape, chunk_shape, data_type, fill_value)
        .bytes_to_bytes_codecs(vec![Arc::new(ZstdCodec::new(ZSTD_LEVEL, true))])
        .dimension_names(Some(axes.iter().map(|axis| axis.0)))
        .build(Arc::new(()), &format!("/{name}"))
        .map_err(failure)
}

fn write_metadata(name: &str, array: &Array<()>, put: impl Put) -> Result<(), WriteError> {
    let text = array.metadata().to_string_pretty() + "\n";
    put(&format!("{name}/{METADATA}"), text.as_bytes())
}

fn write_chunk(
    array: &Array<()>,
    indices: &[u64],
    cells: ArrayBytes<'_>,
    put: impl Put,
) -> Result<(), WriteError> {
    let (shape, options) = (array.chunk_shape(indices).map_err(failure)?, CodecOptions::default());
    let codecs = array.codecs();
    let bytes = codecs.encode(cells, &shape, array.data_type(), array.fill_value(), &options);
    put(array.chunk_key(indices).as_str(), &bytes.map_err(failure)?)
}

fn failure(error: impl Display) -> WriteError {
    WriteError::new(WriteErrorKind::Io, format!("cannot encode the store: {error}"))
}
