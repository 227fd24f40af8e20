using Crt.IO;
using Crt.Tests.Files;

namespace Crt.Tests.CommandLine;

public sealed class RecommendedTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>
    /// Twelve columns of individual-level categories leave the default variance 2 degrees of freedom of 16 clusters.
    /// </summary>
    [Fact]
    public void A_recommended_interval_that_differs_is_shown_in_every_form()
    {
        var cells = Reading.Cells.With(Reading.Z, (_, line) => $"level {line % 12}");
        string[] command = ["analyze", scratch.Write("a.csv", Reading.Text(cells)), .. Samples.Flags];
        var expected = cells.Read().OrThrow().Only(Estimator.MixedAncova1, new() { Variance = Variance.Cr2 });

        var json = Shell.Crt([.. command, "--format", "json"]).Json()["results"]![0]!["recommended"];
        Assert.Equal("cr2", json.Text("variance"));
        double[] values =
            [expected.StandardError, expected.DegreesOfFreedom, expected.Interval.Low, expected.Interval.High, expected.PValue];
        Assert.All(
            new[] { "se", "df", "ciLow", "ciHigh", "pValue" }.Zip(values),
            field => Close.Relative(field.Second, json.Get(field.First), 1e-9, field.First));

        var csv = Shell.Crt([.. command, "--format", "csv"]).Text().Split('\n');
        Assert.Contains(",message,recommendedVariance,recommendedSe,", csv[0], StringComparison.Ordinal);
        Assert.Contains($",cr2,{json!["se"]},", csv[1], StringComparison.Ordinal);

        var table = Shell.Crt([.. command, "--report", scratch.At("a.html")]).Text();
        Assert.Contains("\n  recommended: cr2 ", table, StringComparison.Ordinal);
        Assert.All([">recommended: cr2</text>", "differs materially from the recommended 95% interval"], part =>
            Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));

        var asked = Shell.Crt([.. command, "--variance", "cr2", "--format", "csv"]).Text();
        Assert.DoesNotContain("recommended", asked, StringComparison.Ordinal);
    }
}
