/**
 * The Perl program that reads files with ExifTool's library. It takes a path a line, and answers
 * in lines of hexadecimal words: `ready` once, and for each path `started`, then (TAG VALUE)...
 *
 * It keeps its own limits, as the thread that started it may be ended at any moment. Both signals
 * keep their default action, which ends even a process that is stuck in a regular expression.
 */
export const SCRIPT = String.raw`
use strict;
use Fcntl;
my ($deadline, $idle) = @ARGV;

# Nothing is ever written to descriptor 3, so SIGIO says that its other end is gone.
open my $parent, '<&=', 3 or die;
eval { fcntl $parent, Fcntl::F_SETOWN(), 0 + $$; fcntl $parent, F_SETFL, Fcntl::O_ASYNC() };

BEGIN { $Image::ExifTool::configFile = '' }
use Image::ExifTool;
$| = 1;

sub answer {
  print join(' ', map { utf8::encode($_) if utf8::is_utf8($_); unpack 'H*', $_ } @_), "\n";
}

sub tags {
  my $tool = Image::ExifTool->new;
  $tool->Options(PrintConv => 0, Duplicates => 0, LargeFileSupport => 1, CharsetIPTC => 'UTF8',
    ListJoin => undef, List => 1, RequestTags => ['XMP']);
  my $info = $tool->ImageInfo(shift);
  return map {
    my ($name, $value) = (Image::ExifTool::GetTagName($_), $info->{$_});
    $value = $$value if $name eq 'XMP' && ref $value;
    my $isLeftOut = $name ne 'XMP' && $tool->GetGroup($_, 1) =~ /^(?:System|XMP|ICC)/;
    map { ($name, "$_") } grep { defined && !ref && !$isLeftOut } ref $value eq 'ARRAY' ? @$value : $value;
  } $tool->GetFoundTags;
}

answer('ready');
for (;;) {
  vec(my $input = '', 0, 1) = 1;
  select($input, undef, undef, $idle) > 0 or last;
  chomp(my $line = <STDIN> // '') or last;
  answer('started');
  alarm $deadline;
  my @tags = eval { tags(pack 'H*', $line) };
  answer(@tags ? @tags : ('Error', $@ =~ s/ at \/.* line \d+.*//sr));
  alarm 0;
}
`;
