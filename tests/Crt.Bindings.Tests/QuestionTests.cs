using System.Globalization;
using System.Text.Json.Nodes;

namespace Crt.Bindings.Tests;

public class QuestionTests
{
    [Fact]
    public void Columns_in_memory_give_the_JSON_and_the_tables_that_the_command_gives_for_their_file()
    {
        var random = new Random(2);
        double[] Each(Func<int, double> value) => [.. Enumerable.Range(0, 96).Select(value)];
        Dictionary<string, double[]> columns = new()
        {
            ["site"] = Each(row => row / 8),
            ["arm"] = Each(row => row / 8 % 2),
            ["age, years"] = Each(row => row == 5 ? 99 : random.Next(20, 60)),
            ["y"] = Each(row => row == 9 ? double.NaN : random.Next(100)),
        };
        using var scratch = new Scratch();
        string Line(int row) =>
            string.Join(',', columns.Values.Select(cells => cells[row].ToString(CultureInfo.InvariantCulture)));
        var rows = Enumerable.Range(0, 96).Select(Line);
        var file = scratch.Write("trial.csv", string.Join('\n', rows.Prepend("site,arm,\"age, years\",y")));
        string[] options =
            ["cluster=site", "treatment=arm", "outcome=y", "estimator=all", "variance=cr2", "missing=age\\, years=99"];
        string[] command = ["analyze", file, "--reml", "--covariates=age\\, years", .. options.Select(option => "--" + option)];

        var answer = new PinnedTable(columns).Ask(["analyze", "reml=TRUE", "covariates=age, years", .. options]);
        var printed = Shell.Crt([.. command, "--format=json"]).Json();
        Assert.True(JsonNode.DeepEquals(printed, JsonNode.Parse(answer.Document!.ToJsonString())));
        Assert.StartsWith(string.Join('\n', answer.Lines), Shell.Crt(command).Text(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("missing_cells", "missing=99", "0,1,1,0"), InlineData("missing_cells", "missing=z=99", "0,0,1,0")]
    [InlineData("spelled_ids", "missing=99", "0.5,99,,0.5"), InlineData("spelled_ids", "missing=X=99", "0.5,,,0.5")]
    [InlineData("different_ids", "column=X", "0.5,99")]
    public void The_packages_learn_what_the_data_rules_make_of_their_cells(string verb, string option, string expected)
    {
        var table = new PinnedTable(new() { ["x"] = [0.5, 99, double.NaN, 0.5] });
        var cells = table.Ask(verb, option).Frames[0].Columns[0];
        Assert.Equal(expected, string.Join(',', cells.Texts) + string.Join(',', cells.Numbers));
    }

    [Fact]
    public void Different_bytes_are_different_text_and_valid_text_is_itself()
    {
        // Every sequence of up to five of these: bytes that are valid only together, and the letters that spell them.
        byte[] letters = [0xC3, 0xA9, 0xE9, .. @"\xE95C"u8];
        List<byte[]> all = [[]];
        for (var shorter = 0; all[shorter].Length < 5; shorter++)
        {
            all.AddRange([.. letters.Select(letter => (byte[])[.. all[shorter], letter])]);
        }

        Assert.Equal(all.Count, all.Select(bytes => NativeStrings.Decode(bytes)).Distinct().Count());
        Assert.Equal(@"\xE9cole é", NativeStrings.Decode([0xE9, .. "cole é"u8]));
        Assert.Equal(@"C:\x\é\x41", NativeStrings.Decode(@"C:\x\é\x41"u8));
    }

    [Fact]
    public void No_phrase_becomes_a_string_in_the_command_s_spelling() =>
        Assert.Empty(Crt.Tests.Layers.CompiledCode.Flattenings(typeof(Question).Assembly));

    [Theory]
    [InlineData("analyze", "With `family = \"binomial\"`"), InlineData("simulate", "With `estimand`")]
    [InlineData("power", "`missing = -99` in all"), InlineData("randomize", "for analyze `space`")]
    public void The_options_help_is_worded_for_a_function_s_arguments(string verb, string words)
    {
        var columns = Questions.Ask(["options", verb], [], default).Frames[0].Columns;
        var help = string.Join('\n', columns.Single(column => column.Name == "description").Texts);
        Assert.Contains(words, help, StringComparison.Ordinal);
        Assert.DoesNotContain("--", help, StringComparison.Ordinal);
        Assert.DoesNotContain("format", columns[0].Texts);
    }

    [Theory]
    [InlineData("`margin`) needs a side. Add `alternative = \"greater\"`", "simulate", "scenario=study1-1", "margin=1")]
    [InlineData("`target` needs `solve = \"clusters\"`", "power", "target=0.9", "covariates=")]
    [InlineData("Give a scenario", "simulate", "seed=1")]
    [InlineData("There is no option 'cluster_sise'. Did you mean 'cluster_size'?", "power", "cluster_sise=20")]
    [InlineData("`level = 0.95` for an alpha", "power", "alpha=0.05")]
    [InlineData("`reml` is either true or false", "simulate", "scenario=study1-1", "reml=1")]
    [InlineData("`seed` is given more than once", "simulate", "scenario=study1-1", "seed=1", "seed=2")]
    [InlineData("There is no option 'data'", "simulate", "scenario=study1-1", "data=x")]
    [InlineData("There is no option 'scenario'", "analyze", "scenario=study1-1")]
    [InlineData("`balance` is empty", "randomize", "cluster=a", "seed=1", "balance=")]
    [InlineData("'--help' is neither", "simulate", "scenario=--help")]
    public void No_argument_is_ignored(string words, params string[] arguments)
    {
        var refusal = Assert.Throws<ProblemException>(() => Questions.Ask(arguments, [], default));
        Assert.Contains(words, refusal.Message, StringComparison.Ordinal);
    }
}
