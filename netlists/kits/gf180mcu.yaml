version: 1
description: GlobalFoundries GF180MCU, 3.3 V devices. The model cards are not shipped.
# Under PDK_ROOT: an open_pdks or ciel install, the primitives repository, or the cards alone.
folders: [gf180mcu*/libs.tech/ngspice, libs.tech/ngspice, models/ngspice, gf180mcu*/models/ngspice, gf180mcu*, .]
include: design.ngspice
library: sm141064.ngspice
corners: {tt: typical, ff: ff, ss: ss, fs: fs, sf: sf}
# The kit renamed its devices; the first name that it defines is used.
nmos: [nfet_03v3, nmos_3p3]
pmos: [pfet_03v3, pmos_3p3]
# The kit has both on by default.
switches: {sw_stat_global: 0, sw_stat_mismatch: 0}
diffusion_length: 0.44u
process_variation: {instead: statistical, switches: {sw_stat_global: 1}}
mismatch: {switches: {sw_stat_mismatch: 1}}
