//! Graph files and images, through the command's readers.

use std::io::{self, Read};

use js_sys::{Function, Uint8Array};
use minplus::formats::{self, Input, ReadOptions};
use minplus::{Backend, Solver};
use wasm_bindgen::prelude::*;

use crate::network::Network;

#[wasm_bindgen]
extern "C" {
    /// `ReadOptions` of lib/options.ts, whose types have been checked.
    pub type Reading;

    #[wasm_bindgen(method, getter)]
    fn format(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = sourceColumn)]
    fn source_column(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = targetColumn)]
    fn target_column(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = weightColumn)]
    fn weight_column(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = reverseWeightColumn)]
    fn reverse_weight_column(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter, js_name = directionColumn)]
    fn direction_column(this: &Reading) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn directed(this: &Reading) -> Option<bool>;
    #[wasm_bindgen(method, getter)]
    fn unweighted(this: &Reading) -> Option<bool>;
    #[wasm_bindgen(method, getter)]
    fn decimals(this: &Reading) -> Option<u32>;
    #[wasm_bindgen(method, getter)]
    fn zones(this: &Reading) -> Option<Vec<String>>;
}

/// `progress` is told the bytes that have been read.
#[wasm_bindgen]
pub fn read(
    bytes: &Uint8Array,
    name: &str,
    coordinates: Option<Uint8Array>,
    coordinates_name: &str,
    reading: &Reading,
    progress: &Function,
) -> Result<Network, JsError> {
    let mut options = ReadOptions::default();
    options.format = reading.format().map(|name| name.parse()).transpose()?;
    options.source_column = reading.source_column();
    options.target_column = reading.target_column();
    options.weight_column = reading.weight_column();
    options.reverse_weight_column = reading.reverse_weight_column();
    options.direction_column = reading.direction_column();
    options.directed = reading.directed();
    options.unweighted = reading.unweighted().unwrap_or_default();
    options.decimals = reading.decimals();
    options.zones = reading.zones();
    let edges = formats::read(Bytes { bytes, at: 0, progress: Some(progress) }, name, &options)?;
    let places = coordinates.as_ref().map(|bytes| Bytes { bytes, at: 0, progress: None });
    let edges = edges.with_files(None, places.map(|bytes| Input::new(bytes, coordinates_name)))?;
    Ok(Network { network: minplus::Network::new(edges, Solver::builder().backend(Backend::Cpu))? })
}

/// A file that stays in JavaScript's memory, since the module's own can never shrink again.
struct Bytes<'a> {
    bytes: &'a Uint8Array,
    at: u32,
    progress: Option<&'a Function>,
}

impl Read for Bytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let part = self.bytes.subarray(self.at, self.at.saturating_add(buffer.len() as u32));
        part.copy_to(&mut buffer[..part.length() as usize]);
        self.at += part.length();
        match self.progress.map(|progress| progress.call1(&JsValue::NULL, &self.at.into())) {
            Some(Err(_)) => Err(io::Error::other("the reading was stopped")),
            _ => Ok(part.length() as usize),
        }
    }
}
