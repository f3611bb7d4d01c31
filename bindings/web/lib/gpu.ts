import { init } from "./module.js";
import * as native from "./native.js";

/** A WebGPU device, with the shaders compiled for it so far. Open one, and keep it. */
export class Gpu {
  /** @internal */
  readonly native: native.Gpu;
  /** As much of the adapter's name as the browser tells. */
  readonly name: string;
  /** Whether the adapter is a program on the CPU, which the CPU back end outruns. */
  readonly isSoftware: boolean;

  private constructor(opened: native.Gpu) {
    this.native = opened;
    this.name = opened.name();
    this.isSoftware = opened.is_software();
  }

  /** Opens the fastest adapter. It fails where there is no WebGPU, as in Node.js. */
  static async open(): Promise<Gpu> {
    await init();
    if (!("navigator" in globalThis && "gpu" in navigator)) {
      throw new Error("there is no WebGPU here: it takes a browser that has it, and https or localhost");
    }
    return new Gpu(await native.Gpu.open());
  }
}
