// Random instructions as assembly text, so that the encodings are the assembler's and not ours.
// In a template, `a|b` in braces is a choice, and the rest is drawn by `FIELDS`.

const CONDITIONS = 'eq ne cs cc mi pl vs vc hi ls ge lt gt le'.split(' ');
const OPPOSITE = (condition) => CONDITIONS[CONDITIONS.indexOf(condition) ^ 1];

const FIELDS = {
  /** Any register but r6 and r7, which hold a small index and the address of scratch memory. */
  r: (random) => `r${random.pick([0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 12, 14])}`,
  l: (random) => `r${random.below(6)}`,
  /** Two that differ. */
  pair: (random) => random.pick(['r0, r1', 'r3, r2', 'r8, r4', 'r5, r14', 'r12, r9']),
  f: (random) => `s${random.below(32)}`,
  d: (random) => `d${random.below(16)}`,
  cond: (random) => random.pick(CONDITIONS),
  rotated: (random) => {
    const byte = random.below(256);
    return `#${random.pick([byte, byte * 0x10001, byte * 0x1000100, byte * 0x1010101, byte * 2 ** random.below(25)])}`;
  },
  shift: (random) =>
    random.pick([
      'lsl #0',
      'rrx',
      'lsr #32',
      'asr #32',
      ...['lsl', 'lsr', 'asr', 'ror'].map((kind) => `${kind} #${1 + random.below(31)}`),
    ]),
  bits: (random) => {
    const lowest = random.below(32);
    return `#${lowest}, #${1 + random.below(32 - lowest)}`;
  },
  lows: (random) =>
    `{${[0, 1, 2, 3, 4, 5].filter((each) => each === 2 || random.chance(0.5)).map((each) => `r${each}`)}}`,
  many: (random) =>
    `{${[0, 1, 3, 5, 8, 10, 12, 14].filter((each) => each === 1 || each === 8 || random.chance(0.5)).map((each) => `r${each}`)}}`,
  floats: (random) => {
    const [kind, count] = random.pick([
      ['s', 32],
      ['d', 16],
    ]);
    const first = random.below(count - 4);
    return `{${kind}${first}-${kind}${first + 1 + random.below(4)}}`;
  },
  fixed: (random) => {
    const register = `s${random.below(32)}`;
    return `${register}, ${register}, #${1 + random.below(16)}`;
  },
  it: (random) => {
    const first = random.pick(CONDITIONS);
    const rest = Array.from({ length: random.below(4) }, () => random.pick(['t', 'e']));
    const lines = ['t', ...rest].map((letter) =>
      expand(
        random,
        `{add_ <l>, <l>, <l>|cmp_ <l>, <l>|mov_ <l>, #<0..255>|lsl_ <l>, <l>, #3|adds_.w <r>, <r>, <r>|ldr_ <l>, [r7, #4]|str_ <l>, [r7]|mvn_ <l>, <l>|vadd_.f32 <f>, <f>, <f>}`,
      ).replace('_', letter === 't' ? first : OPPOSITE(first)),
    );
    return [`it${rest.join('')} ${first}`, ...lines].join('; ');
  },
};

/** `<2..9>` is a number, and `<0..7*4>` one that is then multiplied. */
export function expand(random, template) {
  return template
    .replace(/\{([^{}]*\|[^{}]*)\}/g, (_, choices) => random.pick(choices.split('|')))
    .replace(
      /<(-?\d+)\.\.(\d+)(?:\*(\d+))?>/g,
      (_, least, most, step = 1) => step * (+least + random.below(most - least + 1)),
    )
    .replace(/<(\w+)>/g, (_, name) => FIELDS[name](random));
}

const MARK = 'eor r0, r0, #1';

export const TEMPLATES = `
{adds|subs}.n <l>, <l>, <l>
{adds|subs}.n r1, r2, #<0..7>
{adds|subs|movs}.n <l>, #<8..255>
{lsls|lsrs|asrs}.n <l>, <l>, #<1..31>
{lsrs|asrs}.n <l>, <l>, #32
{ands|eors|adcs|sbcs|orrs|bics|mvns|muls|movs}.n <l>, <l>
{tst|cmp|cmn|negs}.n <l>, <l>
and r5, r5, #{31|63|255}; {lsls|lsrs|asrs|rors}.n <l>, r5
{add|mov}.n r9, <r>
{add|mov}.n <r>, pc
cmp.n r10, <r>
adr.n <l>, 1f; .align 2; 1:
add.n <l>, sp, #<0..255*4>
sub.n sp, #<0..99*4>; mov r0, sp; mov sp, r7
mov sp, r7; add.n sp, #<0..9*4>; mov r0, sp
{sxth|sxtb|uxth|uxtb|rev|rev16|revsh}.n <l>, <l>
{and|bic|orr|orn|eor|add|adc|sbc|sub|rsb}{s|}.w <r>, <r>, <r>, <shift>
{and|bic|orr|orn|eor|add|adc|sbc|sub|rsb}{s|}.w <r>, <r>, <rotated>
{mov|mvn}{s|}.w <r>, <r>, <shift>
{mov|mvn}{s|}.w <r>, <rotated>
{tst|teq|cmp|cmn}.w <r>, <r>, <shift>
{tst|teq|cmp|cmn}.w <r>, <rotated>
and r9, r9, #{31|63|255}; {lsl|lsr|asr|ror}{s|}.w <r>, <r>, r9
{addw|subw} <r>, {r1|sp|pc}, #<0..4095>
{movw|movt} <r>, #<0..65535>
pkhbt <r>, <r>, <r>, lsl #<0..31>
pkhtb <r>, <r>, <r>, asr #<1..32>
ssat <r>, #<1..32>, <r>, {lsl|asr} #<1..31>
usat <r>, #<0..31>, <r>, {lsl|asr} #<1..31>
ssat16 <r>, #<1..16>, <r>
usat16 <r>, #<0..15>, <r>
{sbfx|ubfx|bfi} <r>, <r>, <bits>
bfc <r>, <bits>
{s|u}xt{b|h|b16}.w <r>, <r>, ror #<0..3*8>
{s|u}xta{b|h|b16} <r>, <r>, <r>, ror #<0..3*8>
{rev|rev16|revsh|rbit|clz}.w <r>, <r>
{s|q|sh}{add16|asx|sax|sub16|add8|sub8} <r>, <r>, <r>
{u|uq|uh}{add16|asx|sax|sub16|add8|sub8} <r>, <r>, <r>
{qadd|qsub|qdadd|qdsub|sel} <r>, <r>, <r>
{mul.w|sdiv|udiv|usad8} <r>, <r>, <r>
{mla|mls|usada8} <r>, <r>, <r>, <r>
smul{b|t|w}{b|t} <r>, <r>, <r>
smla{b|t|w}{b|t} <r>, <r>, <r>, <r>
{smuad|smuadx|smusd|smusdx|smmul|smmulr} <r>, <r>, <r>
{smlad|smladx|smlsd|smlsdx} <r>, <r>, <r>, <r>
{smmla|smmlar|smmls|smmlsr} <r>, <r>, <r>, <r>
{smull|umull|smlal|umlal|umaal} <pair>, <r>, <r>
smlal{b|t}{b|t} <pair>, <r>, <r>
{smlald|smlsld}{x|} <pair>, <r>, <r>
{ldr|str|ldrb|strb|ldrh|strh|ldrsb|ldrsh}.n <l>, [r7, r6]
{ldr|str|ldrb|strb|ldrh|strh}.n <l>, [r7, #<0..7*4>]
mov sp, r7; {ldr|str}.n <l>, [sp, #<0..15*4>]
ldr{.n|.w|b|h|sb|sh} <l>, 1f; b 2f; .align 2; 1: .word <0..4000000000>; 2:
b 2f; .align 2; 1: .word <0..4000000000>, 77; 2: {ldr r3|ldrsh r9|ldrd r2, r8|vldr s3|vldr d2}, 1b
{ldr|str|ldrb|strb|ldrh|strh|ldrsb|ldrsh}.w <r>, {[r7, #<-64..60>]|[r7, #<-64..60>]!|[r7], #<-255..255>|[r7, r6, lsl #<0..2>]}
{ldr|str|ldrb|strb|ldrh|strh|ldrsb|ldrsh}t <r>, [r7, #<0..60>]
{pld|pli} [r1, {#8|#-8|r2}]
{ldrd|strd} <pair>, {[r7, #<-16..14*4>]|[r7, #<-16..14*4>]!|[r7], #<-255..255*4>}
{ldmia|stmia}.n r7!, <lows>
mov r2, r7; ldmia.n r2, <lows>
{ldmia|ldmdb|stmia|stmdb}.w r7{!|}, <many>
mov r1, r7; {ldmia|ldmdb}.w r1, <many>
mov sp, r7; {push|pop}.n <lows>; mov r7, sp
mov sp, r7; {push|pop}.w <many>; mov r7, sp
mov sp, r7; adr lr, 1f + 1; push {lr}; pop{.n|.w} {pc}; ${MARK}; 1:
adr r1, 1f + 1; str r1, [r7, #4]; ldmia r7, {r8, pc}; ${MARK}; 1:
ldrex <r>, [r7, #8]; {nop|clrex}; strex <pair>, [r7, #8]; clrex
ldrexb <r>, [r7]; strexb <pair>, [r7]; strexb <pair>, [r7]
ldrexh <r>, [r7]; strexh <pair>, [r7]
and r1, r1, #1; tbb [pc, r1]; 1: .byte (2f - 1b) / 2, (3f - 1b) / 2; 2: ${MARK}; 3:
and r1, r1, #1; tbh [pc, r1, lsl #1]; 1: .short (2f - 1b) / 2, (3f - 1b) / 2; 2: ${MARK}; 3:
b<cond>{.n|.w} 1f; ${MARK}; 1:
b.w 2f; 1: ${MARK}; b.n 3f; 2: b<cond>{.n|.w} 1b; 3:
{b.n|b.w|bl} 1f; ${MARK}; 1:
and r2, r2, #1; {cbz|cbnz} r2, 1f; ${MARK}; 1:
adr r3, 1f + 1; {bx r3|blx r3|mov pc, r3}; ${MARK}; 1:
<it>
{nop|nop.w|yield|sev|sev.w|dsb|dmb|isb}
msr {apsr_nzcvq|apsr_g|apsr_nzcvqg}, <r>
mrs <r>, {apsr|xpsr|ipsr|msp|control}
msr {primask|faultmask}, <r>; cps{id|ie} {i|f}; mrs r0, primask; mrs r1, faultmask; cpsie if
{vadd|vsub|vmul|vnmul|vdiv}.f32 <f>, <f>, <f>
{vmla|vmls|vnmla|vnmls}.f32 <f>, <f>, <f>
{vfma|vfms|vfnma|vfnms}.f32 <f>, <f>, <f>
{vmov|vabs|vneg|vsqrt}.f32 <f>, <f>
vmov.f32 <f>, #{|-}{1.0|0.125|31.0|2.5|0.40625}
{vcmp|vcmpe}.f32 <f>, {<f>|#0}; vmrs APSR_nzcv, fpscr
vcvt{b|t}.{f32.f16|f16.f32} <f>, <f>
vcvt{|r}.{s32|u32}.f32 <f>, <f>
vcvt.f32.{s32|u32} <f>, <f>
vcvt.{s16|u16|s32|u32}.f32 <fixed>
vcvt.f32.{s16|u16|s32|u32} <fixed>
vmsr fpscr, <r>; vmrs <r>, fpscr
vmov {<r>, <f>|<f>, <r>}
vmov{.32 <r>, <d>[<0..1>]|.32 <d>[<0..1>], <r>}
vmov {<pair>, <d>|<d>, <pair>|<pair>, s5, s6|s30, s31, <pair>}
{vldr|vstr} {<f>|<d>}, [r7, #<-16..14*4>]
{vldmia r7|vldmia r7!|vldmdb r7!|vstmia r7|vstmia r7!|vstmdb r7!}, <floats>
mov sp, r7; {vpush|vpop} <floats>; mov r7, sp
cmp.n <l>, #<8..255>
`
  .trim()
  .split('\n');
