function span(first: string, last: string): string {
  const start = first.charCodeAt(0);
  return String.fromCharCode(...Array.from({ length: last.charCodeAt(0) - start + 1 }, (_, i) => start + i));
}

/** The 2,350 syllables of KS X 1001, which Korean games number in that standard's order. */
function hangul(): string {
  const codes = Array.from({ length: 25 * 94 }, (_, i) => [0xb0 + Math.floor(i / 94), 0xa1 + (i % 94)]);
  return new TextDecoder("euc-kr").decode(Uint8Array.from(codes.flat()));
}

/** Generation 4's character set, as runs of consecutive codes. Pictures that Unicode lacks are left out. */
export function generation4Runs(): (readonly [firstCode: number, characters: string])[] {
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
