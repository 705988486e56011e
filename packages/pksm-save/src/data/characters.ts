/** Characters with consecutive codes. */
export type Run = readonly [firstCode: number, characters: string];

function span(first: string, last: string): string {
  const start = first.charCodeAt(0);
  return String.fromCharCode(...Array.from({ length: last.charCodeAt(0) - start + 1 }, (_, i) => start + i));
}

/** The 2,350 syllables of KS X 1001, which Korean games number in that standard's order. */
function hangul(): string {
  const codes = Array.from({ length: 25 * 94 }, (_, i) => [0xb0 + Math.floor(i / 94), 0xa1 + (i % 94)]);
  return new TextDecoder("euc-kr").decode(Uint8Array.from(codes.flat()));
}

/** Generation 4's character set. Pictures that Unicode lacks are left out. */
export function generation4Runs(): Run[] {
  return [
    [0x001, `\u3000${span("ぁ", "ろ")}わをん${span("ァ", "ロ")}ワヲン`],
    [0x0a2, span("０", "９") + span("Ａ", "Ｚ") + span("ａ", "ｚ")],
    [0x0e1, "！？、。…・／「」『』（）♂♀＋ー×÷＝～：；．，♠♣♥♦★◎○□△◇＠♪％☀☁☂☃"],
    [0x112, "円"],
    [0x11b, "←↑↓→►＆"],
    [0x121, span("0", "9") + span("A", "Z") + span("a", "z") + span("À", "ÿ") + "ŒœŞşªº"],
    [0x1a8, "$¡¿!?,.…･/‘'“”„«»()♂♀+-*#=&~:;♠♣♥♦★◎○□△◇@♪%☀☁☂☃"],
    [0x1de, " "],
    [0x1e8, "°_＿"],
    [0x401, hangul()],
    [0xd31, "ㄱㄲㄴㄷㄸㄹㅁㅂㅃㅅㅆㅇㅈㅉㅊㅋㅌㅍㅎㅏㅐㅑㅒㅓㅔㅕㅖㅗㅛㅜㅠㅡㅣ"],
    [0xd61, "뢔쌰쎼쓔쬬"],
  ];
}

const KANA = "あいうえおかきくけこさしすせそたちつてとなにぬねのはひふへほまみむめもやゆよらりるれろわをん";
const MARKED_KANA = "がぎぐげござじずぜぞだぢづでどばびぶべぼぱぴぷぺぽ";

function katakana(hiragana: string): string {
  return hiragana.replace(/./g, (kana) => String.fromCharCode(kana.charCodeAt(0) + 0x60));
}

export function generation3Runs(japanese: boolean): Run[] {
  const kana = `${KANA}ぁぃぅぇぉゃゅょ${MARKED_KANA}っ`;
  if (japanese) {
    const latin = span("Ａ", "Ｚ") + span("ａ", "ｚ");
    return [[0, `\u3000${kana}${katakana(kana)}${span("０", "９")}！？。ー・…『』「」♂♀円．×／${latin}►：ÄÖÜäöü`]];
  }
  // prettier-ignore
  return [
    [0, " ÀÁÂÇÈÉÊËÌ"], [0x0b, "ÎÏÒÓÔŒÙÚÛÑßàá"], [0x19, "çèéêëì"], [0x20, "îïòóôœùúûñºª"], [0x2d, "&+"], [0x35, "=;"],
    [0x51, "¿¡"], [0x5a, "Í%()"], [0x68, "â"], [0x6f, "í"],
    [0xa1, `${span("0", "9")}!?.-･…“”‘'♂♀$,×/${span("A", "Z")}${span("a", "z")}►:ÄÖÜäöü`],
  ];
}

/** The two character sets of Generations 1 and 2, as far as names can hold them. */
export function gameBoyRuns(japanese: boolean): Run[] {
  // prettier-ignore
  return japanese
    ? [
        [0x05, katakana(MARKED_KANA.slice(0, 15))], [0x19, "バビブボ"], [0x26, MARKED_KANA.slice(0, 15)], [0x3a, "ばびぶべぼ"],
        [0x40, "パピプポぱぴぷぺぽ"], [0x7f, `\u3000${katakana(KANA.replace(/[へり]/g, ""))}ッャュョィ${KANA}っゃゅょー`],
        [0xe6, "？！。ァゥェ"], [0xef, "♂"], [0xf4, `ォ♀${span("０", "９")}`],
      ]
    : [
        [0x7f, ` ${span("A", "Z")}():;[]${span("a", "z")}`], [0xc0, "ÄÖÜäöü"], [0xe0, "'"], [0xe3, "-"], [0xe6, "?!.&é"],
        [0xef, "♂"], [0xf1, `×./,♀${span("0", "9")}`],
      ];
}
