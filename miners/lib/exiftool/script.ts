/**
 * The Perl program that runs ExifTool's library. Requests and answers are lines of words in
 * hexadecimal, so no name or value is ever an option. It ends with its input, and so with metamine.
 *
 * A source is `P` and a path, or `D` and the bytes of an XMP file. DECLARED names the properties
 * of metamine's namespace, with `[]` after a list.
 *
 *     list SOURCE                                  ->  ok (GROUP:TAG VALUE)...
 *     write SOURCE DRAFT DECLARED (TAG VALUE)...   ->  ok BYTES     An empty value deletes the tag.
 *
 * Without Digest::MD5, the program asks for digests before it answers, in plain words:
 *
 *     hash ID BYTES                                    Adds to a digest.
 *     digest ID                                    <-  DIGEST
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

# A slim Perl has no Digest::MD5.
unless (eval { require Digest::MD5 }) {
  package Digest::MD5;
  delete $INC{'Digest/MD5.pm'};
  $INC{'Digest/MD5.pm'} = 1;
  my $count = 0;
  *new = sub { my $id = ++$count; bless \$id };
  *add = sub { my $id = shift; print STDOUT "hash $$id ", unpack('H*', join '', @_), "\n"; $id };
  *hexdigest = sub { local $/ = "\n"; my $id = shift; print STDOUT "digest $$id\n"; <STDIN> =~ s/\n//r };
  *md5 = sub { pack 'H*', Digest::MD5->new->add(@_)->hexdigest };
}

# Nor has it mro, which is asked only whether ExifTool's own file object stands for a text.
unless (eval { require mro }) {
  delete $INC{'mro.pm'};
  $INC{'mro.pm'} = 1;
  *mro::get_linear_isa = sub { [shift] };
}

# Text that was cut to the lengths of the IPTC standard would not agree with its copy in XMP.
for (grep { ref eq 'HASH' && $_->{Format} } values %Image::ExifTool::IPTC::ApplicationRecord) {
  $_->{Format} =~ s/^string\[(\d+),\d+\]/string[$1,32767]/;
}

# ffmpeg writes these into MOV files. ExifTool lists them by these names, but would not write them.
Image::ExifTool::AddUserDefinedTags('Image::ExifTool::QuickTime::UserData',
  map { (chr(0xa9) . $_ => { Name => "UserData_$_" }) } qw(aut des key));

# A time without an offset would get that of this machine.
$Image::ExifTool::IPTC::ApplicationRecord{$_}{ValueConvInv} = '$val =~ tr/://d; $val' for 60, 63;

# ExifTool leaves a packet alone that repeats a property. Let it keep the first copy, as the miner
# does; a value that is lost by that shows in the listing of the draft. CaptureXMP is private to
# ExifTool, which is why package.json names one exact version.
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

# A tag that is added twice is written twice.
my %declared;
sub declare {
  my ($name, $isList) = @_;
  Image::ExifTool::AddUserDefinedTags($own, lc $name, $declared{$name} = { Name => $name })
    unless $declared{$name};
  if ($isList) { $declared{$name}{List} = 'Bag' } else { delete $declared{$name}{List} }
  # ExifTool remembers the path of a property, which differs between a list and a text.
  delete $declared{$name}{PropertyPath};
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
  utf8::encode($$value) if utf8::is_utf8($$value);
  return length($$value) . ' bytes, MD5 ' . unpack 'H*', Digest::MD5::md5($$value);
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
