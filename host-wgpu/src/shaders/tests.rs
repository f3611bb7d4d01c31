//! What can be checked of the shaders without a device.

use naga::back::{hlsl, msl, pipeline_constants::process_overrides};
use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Expression, Module, ShaderStage, Statement, TypeInner};

use super::structs::LAYOUTS;
use super::*;

pub(super) struct Layout {
    pub program: Program,
    pub name: &'static str,
    pub size: usize,
    pub fields: &'static [(&'static str, usize, &'static str)],
}

const WIDTHS: [Width; 2] = [Width::Narrow, Width::Wide];

/// With no capabilities, so that nothing optional, such as a 64-bit integer, can slip in.
fn validated(program: Program, width: Width) -> (Module, ModuleInfo) {
    let text = program.text(width);
    let module = naga::front::wgsl::parse_str(&text)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&text)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty())
        .validate(&module)
        .unwrap_or_else(|error| panic!("{}", error.emit_to_string(&text)));
    (module, info)
}

fn every_module() -> impl Iterator<Item = (Module, ModuleInfo)> {
    let programs =
        [Program::Frontier, Program::Kernels, Program::Ledger, Program::Results, Program::Sweep];
    programs.into_iter().flat_map(|program| WIDTHS.map(|width| validated(program, width)))
}

#[test]
fn every_entry_point_translates_to_msl_and_hlsl() {
    for (module, info) in every_module() {
        for entry in &module.entry_points {
            let only = Some((ShaderStage::Compute, entry.name.as_str()));
            let (module, info) =
                process_overrides(&module, &info, only, &Default::default()).unwrap();

            let options = msl::Options { lang_version: (2, 0), ..Default::default() };
            let (text, translation) =
                msl::write_string(&module, &info, &options, &Default::default()).unwrap();
            let name = translation.entry_point_names[0].as_ref().unwrap();
            assert!(text.contains(&format!("kernel void {name}(")), "{text}");

            let (mut text, options) = (String::new(), hlsl::Options::default());
            let reflection = hlsl::Writer::new(&mut text, &options, &Default::default())
                .write(&module, &info, None)
                .unwrap();
            let name = reflection.entry_point_names[0].as_ref().unwrap();
            assert!(text.contains(&format!("void {name}(")), "{text}");
        }
    }
}

#[test]
fn every_entry_point_keeps_to_the_default_limits() {
    let limits = wgpu::Limits::defaults();
    assert_eq!(MOST_GROUPS, limits.max_compute_workgroups_per_dimension);
    for (module, info) in every_module() {
        for (index, entry) in module.entry_points.iter().enumerate() {
            let storage = module.global_variables.iter().filter(|&(handle, variable)| {
                matches!(variable.space, naga::AddressSpace::Storage { .. })
                    && !info.get_entry_point(index)[handle].is_empty()
            });
            assert!(storage.count() as u32 <= limits.max_storage_buffers_per_shader_stage);
            assert!([[GROUP, 1, 1], [1, 1, 1]].contains(&entry.workgroup_size));
        }
    }
}

/// Pipelines are made with workgroup memory as it happens to be.
#[test]
fn every_workgroup_atomic_is_set_before_the_first_barrier() {
    let mut checked = 0;
    for (module, info) in every_module() {
        for (index, entry) in module.entry_points.iter().enumerate() {
            let (function, mut stored) = (&entry.function, Vec::new());
            let is_barrier = |statement: &&_| matches!(statement, Statement::ControlBarrier(_));
            for statement in function.body.iter().take_while(|statement| !is_barrier(statement)) {
                let Statement::If { accept, .. } = statement else { continue };
                for statement in accept {
                    if let Statement::Store { pointer, .. } = *statement
                        && let Expression::GlobalVariable(variable) = function.expressions[pointer]
                    {
                        stored.push(variable);
                    }
                }
            }
            for (handle, variable) in module.global_variables.iter() {
                if variable.space == naga::AddressSpace::WorkGroup
                    && matches!(module.types[variable.ty].inner, TypeInner::Atomic(_))
                    && !info.get_entry_point(index)[handle].is_empty()
                {
                    assert!(stored.contains(&handle), "{:?} in {}", variable.name, entry.name);
                    checked += 1;
                }
            }
        }
    }
    assert!(checked > 0);
}

/// The name, offset and Rust type of each field of a shader's struct, and its size.
fn layout_in(module: &Module, name: &str) -> (Vec<(String, usize, String)>, usize) {
    let found = module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name));
    let TypeInner::Struct { members, span } = &found.unwrap().1.inner else { panic!("{name}") };
    let spell = |scalar: naga::Scalar| match scalar {
        naga::Scalar::U32 => "u32",
        naga::Scalar::F32 => "f32",
        other => panic!("{other:?}"),
    };
    let fields = members.iter().map(|member| {
        let rust = match module.types[member.ty].inner {
            TypeInner::Scalar(scalar) | TypeInner::Atomic(scalar) => spell(scalar).into(),
            TypeInner::Vector { size, scalar } => format!("[{}; {}]", spell(scalar), size as u8),
            ref other => panic!("{other:?}"),
        };
        (member.name.clone().unwrap(), member.offset as usize, rust)
    });
    (fields.collect(), *span as usize)
}

#[test]
fn structs_are_laid_out_as_in_rust() {
    for width in WIDTHS {
        for Layout { program, name, size, fields } in LAYOUTS {
            let fields = fields.iter().filter(|(field, ..)| *field != "padding");
            let fields = fields.map(|&(field, offset, rust)| (field.into(), offset, rust.into()));
            assert_eq!(layout_in(&validated(*program, width).0, name), (fields.collect(), *size));
        }
    }
}

#[test]
fn the_two_views_of_what_was_taken_agree() {
    let (module, _) = validated(Program::Frontier, Width::Narrow);
    assert_eq!(layout_in(&module, "Taken").0[1], layout_in(&module, "Taking").0[3]);
}

#[test]
fn the_grid_is_the_shaders_and_holds_every_invocation() {
    let text = include_str!("grid.wgsl");
    for (name, value) in [("GROUP", GROUP), ("MOST_GROUPS", MOST_GROUPS), ("ROW", ROW)] {
        assert!(text.contains(&format!("const {name} = {value}u;")), "{name}");
    }
    for invocations in [0, 1, 64, 65, 65_535 * 64, 65_535 * 64 + 1, 1 << 29] {
        let [columns, rows] = grid(invocations);
        assert!(columns.max(rows) <= MOST_GROUPS && (rows == 1 || columns == ROW));
        assert!(columns * rows * GROUP >= invocations);
    }
}

#[test]
fn an_invocation_takes_on_what_the_host_counts_on() {
    for (name, value) in [("GATHERED_ROWS", GATHERED_ROWS), ("SUMMED_COLUMNS", SUMMED_COLUMNS)] {
        let declaration = format!("const {name} = {value}u;");
        assert!(include_str!("results.wgsl").contains(&declaration), "{name}");
    }
}
