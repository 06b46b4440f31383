/**
 * The Perl program that runs ExifTool's library. Requests and answers are lines of words in
 * hexadecimal, so no name or value is ever an option. It ends with its input, and so with metamine.
 *
 * A source is `P` and a path, or `D` and the bytes of an XMP file. DECLARED names the properties
 * of metamine's namespace, with `[]` after a list.
 *
 *     list SOURCE                                  ->  ok (GROUP:TAG VALUE)...
 *     write SOURCE DRAFT DECLARED (TAG VALUE)...   ->  ok BYTES     An empty value deletes the tag.
 */
export const SCRIPT = String.raw`
use strict;
BEGIN { $Image::ExifTool::configFile = '' }
use Image::ExifTool;
use Image::ExifTool::IPTC;
use Image::ExifTool::TagLookup;
use Image::ExifTool::XMP;
$| = 1;
$SIG{XFSZ} = 'IGNORE';

# Text that was cut to the lengths of the IPTC standard would not agree with its copy in XMP.
for (grep { ref eq 'HASH' && $_->{Format} } values %Image::ExifTool::IPTC::ApplicationRecord) {
  $_->{Format} =~ s/^string\[(\d+),\d+\]/string[$1,32767]/;
}

# ExifTool leaves a packet alone that repeats a property. Let it keep the first copy, as the miner
# does; a value that is lost by that shows in the listing of the draft.
require 'Image/ExifTool/WriteXMP.pl';
my $capture = \&Image::ExifTool::XMP::CaptureXMP;
*Image::ExifTool::XMP::CaptureXMP = sub ($$$;$) {
  my $before = $_[0]{XMP_ERROR};
  &$capture;
  $_[0]{XMP_ERROR} = $before if ($_[0]{XMP_ERROR} // '') =~ /^Duplicate XMP property/;
};

# Declared fields are the properties of a namespace of our own, made known as they come.
my $own = 'Image::ExifTool::UserDefined::metamine';
%Image::ExifTool::UserDefined::metamine = (
  GROUPS => { 0 => 'XMP', 1 => 'XMP-metamine', 2 => 'Other' },
  NAMESPACE => { metamine => 'urn:metamine:fields:1/' },
  WRITABLE => 'string',
);
Image::ExifTool::AddUserDefinedTags('Image::ExifTool::XMP::Main',
  metamine => { Name => 'metamine', SubDirectory => { TagTable => $own } });

sub declare {
  my ($name, $isList) = @_;
  Image::ExifTool::AddUserDefinedTags($own, lc $name, { Name => $name, $isList ? (List => 'Bag') : () });
}

sub tool {
  my $tool = Image::ExifTool->new;
  $tool->Options(PrintConv => 0, Composite => 0, LargeFileSupport => 1, CharsetIPTC => 'UTF8', @_);
  return $tool;
}

sub source {
  my ($kind, $rest) = unpack 'a a*', shift;
  return length $rest ? \$rest : undef if $kind eq 'D';
  open my $handle, '<:raw', $rest or die "$!\n";
  return $handle;
}

sub text {
  my $value = shift;
  return map { text($_) } @$value if ref $value eq 'ARRAY';
  return $value unless ref $value eq 'SCALAR';
  return length($$value) . ' bytes, sum ' . unpack '%32C*', $$value;
}

sub list {
  my $tool = tool(Duplicates => 1, Unknown => 1, Binary => 1, ListJoin => undef, List => 1,
    RequestTags => ['ImageDataHash']);
  my $info = $tool->ImageInfo(source(shift) // return);
  return map {
    my $name = $tool->GetGroup($_, 1) . ':' . Image::ExifTool::GetTagName($_);
    map { ($name, $_) } text($info->{$_});
  } grep { exists $info->{$_} } $tool->GetFoundTags;
}

sub save {
  my ($source, $draft, $declared, @values) = @_;
  for (split / /, $declared) { /^([\w-]+)(\[\])?$/ and declare("$1", !!$2) }
  my $tool = tool();
  while (my ($tag, $value) = splice @values, 0, 2) {
    my ($count, $error) = $tool->SetNewValue($tag, length $value ? $value : undef, Protected => 1);
    die "$error\n" if $error && !$count && length $value;
  }
  my ($bytes, $out) = ('');
  if (length $draft) { open $out, '+<:raw', $draft or die "$!\n" } else { $out = \$bytes }
  $! = 0;
  my $done = $tool->WriteInfo(source($source), $out, $source eq 'D' ? 'XMP' : undef);
  my $errno = $!{ENOSPC} || $!{EDQUOT} || $!{EFBIG} || $!{EIO};
  $errno ||= $! + 0 if length $draft && !close $out;
  if ($errno) { $! = $errno; die "system: $!\n" }
  die(($tool->GetValue('Error') // 'it cannot be written') . "\n") unless $done;
  return $bytes;
}

while (my $line = <STDIN>) {
  chomp $line or last;
  my ($verb, @words) = map { pack 'H*', $_ } split / /, $line, -1;
  my @answer = eval { ('ok', $verb eq 'list' ? list(@words) : save(@words)) };
  @answer = ('error', $@) unless @answer;
  print join(' ', map { utf8::encode($_) if utf8::is_utf8($_); unpack 'H*', $_ } @answer), "\n";
}
`;
