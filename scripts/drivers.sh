# Software Vulkan drivers and a browser, for machines with no GPU. Source it after lib.sh.
# Each function unpacks what it lacks under $TOOLS, and sets the environment so that wgpu finds it.
# shellcheck shell=bash

VULKAN=$TOOLS/vulkan

# find_vulkan_file PATTERN: prints the match among what was unpacked, or else the system's.
find_vulkan_file() {
    { compgen -G "$VULKAN/$1" || compgen -G "/$1"; } | head -n 1
}

need_vulkan() {
    if [[ ! -d $VULKAN ]]; then
        have apt-get || fail "the software drivers come from Debian's packages; see docs/gpu.md"
        unpack_debian "$VULKAN" libvulkan1 mesa-vulkan-drivers vulkan-validationlayers chromium-common
    fi
    local libraries
    libraries=$(compgen -G "$VULKAN/usr/lib/*-linux-gnu*") || return 0
    export LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}

# use_driver NAME LIBRARY: makes it the only driver. Debian's own manifests name absolute paths.
use_driver() {
    need_vulkan
    local library manifest=$VULKAN/$1.json
    library=$(find_vulkan_file "$2") || fail "no $2 in $VULKAN or /; remove $VULKAN and try again"
    [[ -f $manifest ]] || printf '{"file_format_version": "1.0.0", "ICD": %s}\n' \
        "{\"library_path\": \"$library\", \"api_version\": \"1.3.0\"}" >"$manifest"
    export WGPU_BACKEND=vulkan VK_ICD_FILENAMES=$manifest VK_DRIVER_FILES=$manifest
    # Without it, Mesa's layer for choosing a device warns on standard error.
    export NODEVICE_SELECT=1
}

use_lavapipe() { use_driver lavapipe 'usr/lib/*/libvulkan_lvp.so'; }

use_swiftshader() { use_driver swiftshader usr/lib/chromium/libvk_swiftshader.so; }

# Turns on Khronos's validation layer, which then prints any error or warning and ends the process
# with SIGTRAP. wgpu would hear of them only with WGPU_DEBUG, whose shaders Debian's layer rejects.
use_validation() {
    need_vulkan
    local manifest
    manifest=$(find_vulkan_file usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json)
    export VK_LAYER_SETTINGS_PATH=$VULKAN/vk_layer_settings.txt
    printf 'khronos_validation.%s\n' 'report_flags = error,warn' 'log_filename = stdout' \
        'debug_action = VK_DBG_LAYER_ACTION_LOG_MSG,VK_DBG_LAYER_ACTION_BREAK' \
        >"$VK_LAYER_SETTINGS_PATH"
    export VK_LAYER_PATH=${manifest%/*} WGPU_VALIDATION=1 WGPU_DEBUG=0
}

# Where there are no Debian packages, this leaves the machine's own adapter in use.
use_software_adapter() { ! have apt-get || use_lavapipe; }

# Sets MINPLUS_CHROMIUM to a browser, which brings SwiftShader for its WebGPU.
use_chromium() {
    export MINPLUS_CHROMIUM=${MINPLUS_CHROMIUM:-$(command -v chromium)}
    [[ -z $MINPLUS_CHROMIUM ]] || return 0
    have apt-get || fail "set MINPLUS_CHROMIUM to the path of Chromium or Chrome"
    local folder=$TOOLS/chromium libraries
    [[ -d $folder ]] || unpack_debian "$folder" chromium
    # Debian's launcher would look for it in /usr.
    MINPLUS_CHROMIUM=$folder/usr/lib/chromium/chromium
    libraries=$(find "$folder" -name '*.so*' -path '*-linux-gnu*' -printf '%h\n' | sort -u | paste -sd:)
    export LD_LIBRARY_PATH=$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}
