using System.Reflection;
using System.Text.RegularExpressions;

namespace Crt.Tests.Layers;

/// <summary>Options are spelled by the table, and notes are worded by the catalogue.</summary>
public class PhraseTests
{
    [Fact]
    public void Only_the_table_spells_an_option()
    {
        var spelled = new Regex($@""".*(?<![\w-])({string.Join('|', Flags.All.Select(row => row.Name))}|--\{{)(?![\w-])");
        bool IsRow(string line) => Regex.IsMatch(line, @"^\S+/Options/Flags\.\S+ \w+ = \w+\(""--")
            && !spelled.IsMatch(line[(line.IndexOf("\"--", StringComparison.Ordinal) + 3)..]);
        string[] found = [.. LayerTests.Lines(spelled.IsMatch, "core", "io", "cli", "bindings/Crt.Bindings")];
        Assert.Equal(Flags.All.Count, found.Count(IsRow));

        // An example is a line to type into a shell, and a test runs it.
        LayerTests.None(found.Where(line => !IsRow(line) && !line.StartsWith("cli/Help/HelpExample.cs", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("Crt.Core"), InlineData("Crt.IO"), InlineData("Crt.Output")]
    [InlineData("Crt.Requests"), InlineData("Crt.Reports"), InlineData("crt")]
    public void No_phrase_becomes_a_string_before_its_host_is_known(string assembly) =>
        LayerTests.None(CompiledCode.Flattenings(Assembly.Load(assembly)));

    [Fact]
    public void A_phrase_that_is_put_into_a_plain_string_is_found()
    {
        Assert.Equal("Give --strata.", $"Give {Flags.Strata}.");
        Assert.Contains(
            CompiledCode.Flattenings(typeof(PhraseTests).Assembly),
            found => found.StartsWith("PhraseTests.cs", StringComparison.Ordinal));
    }

    /// <summary>These make words that R and Python will show, and pass on a problem's or a note's as its phrase.</summary>
    [Theory, InlineData("Crt.Core"), InlineData("Crt.IO"), InlineData("Crt.Requests")]
    public void No_message_is_passed_on_in_the_command_s_spelling(string assembly) => LayerTests.None(
        from use in CompiledCode.Uses(Assembly.Load(assembly))
        where CompiledCode.NameOf(use.Member) is "Problem.get_Message" or "Note.get_Text"
        where Path.GetFileName(use.File) is not ("Problem.cs" or "Note.cs")
        select $"{Path.GetFileName(use.File)}: {CompiledCode.NameOf(use.Member)}");

    [Fact]
    public void The_page_on_notes_has_each_code_once_with_its_severity()
    {
        var catalogue =
            from factory in typeof(NoteOn).GetMethods(BindingFlags.Public | BindingFlags.Static)
            where factory.ReturnType == typeof(Note)
            let makers = CompiledCode.Calls(factory).Where(called => called.Name is "Warning" or "Info")
            select $"{Names.Words(factory.Name, "-")} {string.Join('+', makers.Select(maker => maker.Name.ToLowerInvariant()).Distinct())}";
        var page = File.ReadAllText(Repository.At("docs/notes.md"));
        string[] listed = [.. Regex.Matches(page, @"^\| `([a-z0-9-]+)` \| (\w+) \| \S", RegexOptions.Multiline)
            .Select(row => $"{row.Groups[1]} {row.Groups[2]}")];
        LayerTests.None([
            .. catalogue.Except(listed).Select(note => $"Add to docs/notes.md: {note}"),
            .. listed.Except(catalogue).Select(note => $"docs/notes.md promises a note that the catalogue lacks: {note}"),
        ]);
        Assert.Distinct(listed);
        Assert.Distinct(catalogue);
    }

    [Fact]
    public void A_phrase_spells_an_option_for_each_host()
    {
        static void Reads(Phrase phrase, string command, string package) =>
            Assert.Equal((command, package), (phrase.For(Host.Command), phrase.For(Host.Package)));
        Reads($"Report it ({Flags.Variance.With(Variance.Cr2)}).", "Report it (--variance cr2).", "Report it (`variance = \"cr2\"`).");
        Reads(Flags.SizeCv + " or " + Flags.Level.With("0.9"), "--size-cv or --level 0.9", "`size_cv` or `level = 0.9`");
        Reads(Flags.Missing.With("-99"), "--missing=-99", "`missing = -99`");
        Reads(Flags.Where.Quoting("my site!=\"a\\,b\""), "--where 'my site!=\"a\\,b\"'", "`where = \"my site!=\\\"a\\\\,b\\\"\"`");
        var column = "--by";
        Reads($"{Flags.Treated} names '{column}', {1.5}.", "--treated names '--by', 1.5.", "`treated` names '--by', 1.5.");
    }

    [Fact]
    public void An_analysis_gives_its_warnings_first_and_each_note_in_both_forms()
    {
        var analysis = Samples.Fixture().Analyze(new() { PermutationSeed = 2, Level = 0.05 }).OrThrow();
        Assert.Equal(analysis.Notes, analysis.NoteDetails.Select(note => note.Text));
        var codes = analysis.NoteDetails.Select(note => (note.Code, note.Severity)).ToList();
        Assert.InRange(codes.IndexOf(("low-level", NoteSeverity.Warning)), 0, codes.IndexOf(("idle-seed", NoteSeverity.Info)));
        Assert.Equal(codes.OrderBy(note => note.Severity == NoteSeverity.Info), codes);

        var data = Samples.Fixture().ToData() with { NoteDetails = [NoteOn.IdleSeed()] };
        var added = data with { Notes = data.Notes.Add("Mine.") };
        Assert.Equal(["idle-seed", "from-caller"], added.NoteDetails.Select(note => note.Code));
    }
}
