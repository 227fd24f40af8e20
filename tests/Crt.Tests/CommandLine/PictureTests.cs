using System.Security.Cryptography;
using System.Xml.Linq;
using Crt.Tests.Files;

namespace Crt.Tests.CommandLine;

public sealed class PictureTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Names_from_the_data_stay_text_in_the_page_and_the_SVG()
    {
        const string Outcome = "<script>alert('y')</script>&", Site = "<img src=x>";
        var input = scratch.Write(
            "trial.csv",
            Reading.Text(Reading.Cells)
                .Replace(",z,y\n", $",<b>z,{Outcome}\n", StringComparison.Ordinal)
                .Replace("s15,", Site + ",", StringComparison.Ordinal));
        Shell.Crt(
            "analyze", input, "--cluster", "site", "--treatment", "arm", "--outcome", Outcome, "--covariates", "x,<b>z",
            "--estimator", "all", "--plot", scratch.At("a.svg"), "--report", scratch.At("a.html")).Text();

        Assert.All(["Mean " + Outcome, "influence on mixed-ancova1"], label => Labels("a.svg").Mentions(label));
        Assert.All([Site, "totals-ancova2", "Control"], label => Assert.Contains(label, Labels("a.svg")));
        var page = File.ReadAllText(scratch.At("a.html"));
        Assert.DoesNotMatch("<script|<img|<b>z|<link|href=|url\\((?!#)", page);
        Assert.All(
            [
                "&lt;script&gt;", "Individuals analyzed", "Baseline balance", "random intercept", "intracluster correlation",
                "--estimator all", "crt 0.", Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(input))),
            ],
            part => Assert.Contains(part, page, StringComparison.Ordinal));
    }

    [Fact]
    public void An_SVG_s_labels_keep_their_place_and_length_in_any_font()
    {
        Shell.Crt(["analyze", Repository.Fixture("uneven.csv"), .. Samples.Flags, "--plot", scratch.At("a.svg")]).Text();
        var texts = Texts("a.svg");
        Assert.All(texts, text => Assert.True((double?)text.Attribute("textLength") > 0, text.Value));

        // Arial's widths of T, r, e, a, t, e and d add up to 3,446 thousandths of the size.
        var row = texts.First(text => text.Value == "Treated");
        Close.Absolute(3.446 * 12, (double?)row.Attribute("textLength"), 0.1);
        Close.Absolute(0, (double?)row.Attribute("x"), 1);
        Assert.Equal("end", (string?)row.Attribute("text-anchor"));
        Assert.Equal("middle", (string?)texts.First(text => text.Value == "Mean y").Attribute("text-anchor"));
    }

    [Fact]
    public void Long_names_that_differ_only_at_the_end_stay_apart() =>
        Assert.Equal("Communi…tre 17", Reports.Style.Label("Community Health Centre 17", 14));

    [Fact]
    public void A_simulation_draws_coverage_efficiency_and_a_zip_plot()
    {
        string[] outputs = ["--plot", scratch.At("s.svg"), "--report", scratch.At("s.html")];
        Shell.Crt(["simulate", "study1-3", "--replicates", "200", .. outputs]).Text();
        Assert.All(["Coverage of 95%", "Efficiency relative to mixed-unadjusted", "Centile"], label =>
            Labels("s.svg").Mentions(label));
        Assert.Equal(3, File.ReadAllText(scratch.At("s.html")).Split("<figure>").Length - 1);
    }

    [Fact]
    public void Power_draws_a_curve_for_each_estimator_in_a_PNG_too()
    {
        var command = "power --clusters 24 --cluster-size 10 --icc 0.05 --effect 0.4 --replicates 200 --plot".Split(' ');
        Assert.All(["p.svg", "p.png"], file => Shell.Crt([.. command, scratch.At(file)]).Text());
        Assert.All(["mixed-unadjusted", "cluster-unadjusted", "24", "48"], label => Assert.Contains(label, Labels("p.svg")));
        using var picture = SkiaSharp.SKBitmap.Decode(scratch.At("p.png"));
        Assert.Contains(SkiaSharp.SKColor.Parse("#009E73"), picture.Pixels);
    }

    private XElement[] Texts(string file) =>
        [.. XDocument.Load(scratch.At(file)).Descendants().Where(element => element.Name.LocalName == "text")];

    private string[] Labels(string file) => [.. Texts(file).Select(text => text.Value)];
}
