//! The header of NumPy's `.npy` format, version 1.0.

use super::Dtype;

/// What precedes a row-major matrix in the machine's byte order.
pub(super) fn header(dtype: Dtype, rows: usize, columns: usize) -> Vec<u8> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    const ALIGNMENT: usize = 64;
    let order = if cfg!(target_endian = "little") { '<' } else { '>' };
    // NumPy's letter for each kind of number is the first of its name.
    let descr = format!("{order}{}{}", &dtype.name()[..1], dtype.size());
    let fields =
        format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({rows}, {columns}), }}");

    let before = MAGIC.len() + size_of::<u16>();
    let length = (before + fields.len() + 1).next_multiple_of(ALIGNMENT) - before;
    let padded = format!("{fields:0$}\n", length - 1);
    [MAGIC, &(length as u16).to_le_bytes(), padded.as_bytes()].concat()
}
