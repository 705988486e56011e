import { openAnySave } from "@ctrkit/pksm-save";
import { memoryDrive } from "@ctrkit/script-host";
import { describe, expect, test } from "vitest";
import { makeSave } from "../../pksm-save/test/make-save.ts";
import { checkScript } from "../src/index.ts";
import { runBody, script } from "./support.ts";

describe("prompts", () => {
  test("take their answers in order, and messages take none", () => {
    const { stdout, shown } = runBody(
      `char* labels[2] = {"One", "Two"}; struct pkx sprites[2]; unsigned int n; char name[12]; int bank, box, slot;
      gui_warn("Hello"); printf("%d", gui_choice("Sure?")); printf("%d", gui_menu_20x2("Which?", 2, labels));
      printf("%d", gui_menu_6x5("Who?", 2, labels, sprites, GEN_SIX));
      gui_numpad(&n, "How many?", 2); gui_keyboard(name, "Name?", 4); printf(" %u %s ", n, name);
      printf("%d", gui_boxes(&bank, &box, &slot, 0)); printf("%d%d%d ", bank, box, slot); printf("%d", gui_boxes(&bank, &box, &slot, 1));`,
      { answers: [1, "Two", 0, 42, "Zoé", "Bank", 4, 5, null], save: openAnySave(makeSave("XY")) },
    );
    expect(stdout).toBe("110 42 Zoé 0145 -1");
    expect(shown.slice(0, 2)).toEqual(["Hello", "Sure?"]);
  });

  test.each([
    ['gui_choice("Go on?");', [], /^test\.c:5: gui_choice: There is no answer left for "Go on\?"/],
    ['unsigned int n; gui_numpad(&n, "N", 2);', [100], /0 to 99/],
    ['char s[12]; gui_keyboard(s, "S", 4);', ["four"], /at most 3/],
    ['char* l[1] = {"a"}; gui_menu_10x2("Q", 2, l);', [0], /^test\.c:5: gui_menu_10x2: /],
    ['gui_menu_10x2("Q", 0, NULL);', [0], /has 0 entries/],
    ['for (;;) gui_warn("Again");', [], /^test\.c:5: gui_warn: .*endless loop/],
    ["sav_gbo();", [], expect.objectContaining({ remedy: "give-save" })],
    ["net_ip();", [], expect.objectContaining({ remedy: "allow-network" })],
  ])("stop at %s", (body, answers, message) => expect(() => runBody(body, { answers })).toThrow(message));

  test("warn of a buffer that PKSM's keyboard would overrun", () => {
    const { warnings } = runBody('char s[4]; gui_keyboard(s, "S", 4);', { answers: ["a"] });
    expect(warnings).toEqual([expect.stringMatching(/^test\.c:5: gui_keyboard: .*12 bytes.*only 4/)]);
  });
});

describe("the card", () => {
  test("lists full paths without regard to case", () => {
    const { stdout } = runBody(
      `struct directory* d = read_directory("sdmc:/3DS/pksm");
      for (int i = 0; i < d->count; i++) printf("%s ", d->files[i]);
      delete_directory(d); d = read_directory("/missing"); printf("%d %s", d->count, current_directory()); delete_directory(d);`,
      { sd: memoryDrive({ "/3ds/PKSM/b.txt": "", "/3ds/PKSM/A/c": "" }), directory: "/here" },
    );
    expect(stdout).toBe("sdmc:/3DS/pksm/A sdmc:/3DS/pksm/b.txt 0 /here");
  });

  test("keeps a folder that is not empty, as C's remove does", () => {
    const sd = memoryDrive({ "/full/a": "", "/file": "" });
    const { stdout } = runBody('printf("%d ", remove("/full")); printf("%d", remove("/FILE"));', { sd });
    expect([stdout, sd.list("/").map(({ name }) => name)]).toEqual(["-1 0", ["full"]]);
  });

  test("gives the settings", () => {
    const body = `printf("%s %d %d %d-%d-%d", cfg_default_ot(GEN_SIX), cfg_default_tid(GEN_SIX), cfg_default_sid(GEN_SIX),
      cfg_default_year(), cfg_default_month(), cfg_default_day());`;
    const model = Buffer.alloc(232);
    model.writeUInt32LE(0x0002_0001, 0xc);
    model.write("Red", 0xb0, "utf16le");
    const sd = memoryDrive({
      "/3ds/PKSM/config.json": '{"defaults": {"date": {"year": 0, "month": 5, "day": 6}}}\0',
      "/3ds/PKSM/defaults/default.pk6": model,
    });
    expect(runBody(body).stdout).toBe("PKSM 12345 54321 2000-1-1");
    expect(runBody(body, { sd, now: () => Date.UTC(2024, 0) }).stdout).toBe("Red 1 2 2024-5-6");
    expect(() => runBody(body, { sd: memoryDrive({ "/3ds/PKSM/config.json": "{" }) })).toThrow(
      /config\.json: this is not JSON/,
    );
  });
});

test("text converts to UTF-16 and Base64", () => {
  const { stdout } = runBody(
    `char* wide = utf8_to_ucs2("é€"); char* text; unsigned char* data; int size;
    for (int i = 0; i < 6; i++) printf("%02x", wide[i]);
    printf(" %s %s", ucs2_to_utf8(wide), i18n_species(669));
    base64_decode(&data, &size, "Zm9vYg==rest", 8); base64_encode(&text, &size, data, 2); printf(" %c %s %d", data[3], text, size);`,
  );
  expect(stdout).toBe("e900ac200000 é€ Flabébé b Zm8= 4");
});

test("JSON is parsed and walked", () => {
  const start = `struct JSON* j = json_new(); printf("%d", json_is_valid(j));
    json_parse(j, "{\\"a\\": [7, true, \\"x\\"]}"); struct JSON* a = json_object_element(j, "a");`;
  const { stdout } = runBody(
    `${start} printf(" %d %d %d %d %s", json_object_contains(j, "constructor"), json_array_size(a), json_get_int(json_array_element(a, 0)),
      json_get_bool(json_array_element(a, 1)), json_get_string(json_array_element(a, 2))); json_delete(j);`,
  );
  expect(stdout).toBe("0 0 3 7 1 x");
  expect(() => runBody(`${start} json_delete(j); json_is_array(a);`)).toThrow(/has been deleted/);
  expect(() => runBody(`${start} json_get_int(a);`)).toThrow(/not a number/);
});

describe("checkScript", () => {
  const errorLines = (body, api?) =>
    checkScript(script(body), { api }).flatMap(({ severity, line }) => (severity === "error" ? [line] : []));

  test("knows each convention", () => {
    const body = 'cfg_default_tid();\nutf8_to_utf16("");\nutf8_to_ucs2("");\nsav_get_max(MAX_SPECIES);';
    expect(errorLines(body)).toEqual([5, 6, 8]);
    expect(errorLines(body, "2019")).toEqual([7]);
  });

  test("accepts what only the console can run", () => {
    expect(errorLines("pkx_ribbon_exists(GEN_THREE, RIB_G4ToughUltra);")).toEqual([]);
  });
});
