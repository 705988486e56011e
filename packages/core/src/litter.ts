const NAMES = [
  String.raw`\.git|\.svn|\.hg`,
  String.raw`__MACOSX|\._[^/\\]*|\.DS_Store|Icon\r|\.Trashes|\.fseventsd|\.Spotlight-V100|\.TemporaryItems`,
  String.raw`\.DocumentRevisions-V100|\.VolumeIcon\.icns|\.apdisk`,
  String.raw`(?:eh)?Thumbs\.db|desktop\.ini|System Volume Information|\$RECYCLE\.BIN|RECYCLER`,
  String.raw`\.Trash(?:-\d+)?|\.directory|lost\+found`,
];
const LITTER = new RegExp(String.raw`(?:^|[/\\])(?:${NAMES.join("|")})(?:[/\\]|$)|:Zone\.Identifier$`, "i");

/**
 * Whether a name, or any part of a path, is something that a system or a version control tool leaves in folders and
 * that nobody means to share: `.git`, `.DS_Store`, `._NAME`, `__MACOSX`, `Thumbs.db`, a recycle bin and their like.
 */
export function isLitter(path: string): boolean {
  return LITTER.test(path);
}
