// What an SDHC card tells of itself, with the names of the SD Physical Layer Specification.

type Field = readonly [lowest: number, width: number, value: number];

/** The highest bit comes first. */
function packed(bits: number, fields: Readonly<Record<string, Field>>): Uint8Array {
  const bytes = new Uint8Array(bits / 8);
  for (const [lowest, width, value] of Object.values(fields)) {
    for (let bit = 0; bit < width; bit++) {
      const at = bytes.length - 1 - ((lowest + bit) >> 3);
      bytes[at] = (bytes[at] ?? 0) | (((value >>> bit) & 1) << ((lowest + bit) & 7));
    }
  }
  return bytes;
}

export const CID = packed(128, {
  OID: [104, 16, 0x4653],
  PNM: [72, 32, 0x464c_4154],
  PNM_END: [64, 8, 0x53],
  PRV: [56, 8, 0x10],
  PSN: [24, 32, 1],
  MDT: [8, 12, 0x101],
});

export const csdOf = (sizeBytes: number): Uint8Array =>
  packed(128, {
    CSD_STRUCTURE: [126, 2, 1],
    TAAC: [112, 8, 0x0e],
    TRAN_SPEED: [96, 8, 0x32],
    CCC: [84, 12, 0x535],
    READ_BL_LEN: [80, 4, 9],
    C_SIZE: [48, 22, sizeBytes / 2 ** 19 - 1],
    ERASE_BLK_EN: [46, 1, 1],
    SECTOR_SIZE: [39, 7, 0x7f],
    R2W_FACTOR: [26, 3, 2],
    WRITE_BL_LEN: [22, 4, 9],
  });

export const SCR = packed(64, {
  SD_SPEC: [56, 4, 2],
  DATA_STAT_AFTER_ERASE: [55, 1, 1],
  SD_BUS_WIDTHS: [48, 4, 5],
});

export const sdStatusOf = (lines: number): Uint8Array =>
  packed(512, {
    DAT_BUS_WIDTH: [510, 2, lines === 4 ? 2 : 0],
    SPEED_CLASS: [440, 8, 2],
    AU_SIZE: [428, 4, 3],
  });

/** The answer to CMD6. Of all functions it has only high speed, which is 1 of group 1. */
export function switchStatusOf(argument: number): Uint8Array {
  const asked = argument & 0xf;
  return packed(512, {
    MAXIMUM_CURRENT: [496, 16, 100],
    GROUP_1_SUPPORT: [400, 16, 0x8003],
    GROUP_1_RESULT: [376, 4, asked === 0xf ? 0 : asked > 1 ? 0xf : asked],
  });
}
