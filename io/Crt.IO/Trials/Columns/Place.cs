namespace Crt.IO;

/// <summary>Where a row stands in its file.</summary>
/// <param name="File">The file's name, with its sheet.</param>
/// <param name="Unit">What the file calls a row: a line, a row or an observation.</param>
/// <param name="Number">Its number, from 1.</param>
/// <param name="Remark">Why it has no value, if a reading step is the cause.</param>
internal readonly record struct Place(string File, string Unit, int Number, string Remark = "")
{
    public ProblemException Fault(Phrase message, Cause cause = Cause.InvalidData) =>
        new(cause, $"{File}, {this}{Remark}: {message}");

    public override string ToString() => Invariant($"{Unit} {Number}");
}
