using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class ClusterCovariateTests
{
    private const double Blank = double.NaN;
    private const string Roles = "--cluster site --treatment arm --outcome y --covariates size";
    private const string Long = "--person id --time wave --at 12 --baseline 0";

    private static readonly TrialData Data = TrialData.Of(
        ["a", "b", "a", "b", "c", "c", "a"],
        [true, false, true, false, true, true, true],
        [Blank, 2, 3, 4, 5, 6, 7]);

    [Theory]
    [InlineData(MissingCovariates.Mean), InlineData(MissingCovariates.Drop), InlineData(MissingCovariates.Error)]
    public void Blanks_get_their_cluster_s_value_even_from_a_row_that_is_dropped(MissingCovariates policy)
    {
        var data = Data.WithCovariate("size", [10, Blank, Blank, 20, 30, 30, Blank])
            .WithCategories("kind", ["u", "r", "", "", "", "u", ""]);
        var trial = Trial.Create(data.WithMissingCovariates(policy)).OrThrow();
        Assert.Equal([10, 10, 20, 20, 30, 30], trial.Covariates[0].Values.ToArray());
        Assert.Equal([1, 1, 0, 0, 1, 1], trial.Covariates[1].Values.ToArray());
        trial.Notes.Mentions("'size'", "cluster-level", "3 rows");
    }

    [Fact]
    public void Two_values_in_any_cluster_make_it_an_individual_s()
    {
        var trial = Trial.Create(Data.WithCovariate("age", [10, Blank, Blank, 20, 30, 25, Blank])).OrThrow();
        Assert.Equal([25, 25, 25, 20, 30, 25], trial.Covariates[0].Values.ToArray());
    }

    [Theory]
    [InlineData("--where sex=F"), InlineData("--by sex"), InlineData("--by sex --where id>=5")]
    public void Rows_that_are_left_out_or_in_another_group_give_their_value(string options)
    {
        var complete = People((site, _) => $"{10 + site}");
        var once = People((site, person) => person == site % 6 ? $"{10 + site}" : "");
        Assert.Equal(Sizes(complete, options), Sizes(once, options));
    }

    [Fact]
    public void Another_visit_gives_none_since_it_may_follow_treatment() =>
        AnalyzeRun.Of(Visits((site, _, wave) => wave == 12 ? $"{site}" : ""), $"{Roles} {Long} --where sex=F")
            .OrThrow().Shown.Notes.Mentions("'size'", "missing in every row");

    [Fact]
    public void A_value_that_changes_between_visits_stays_with_its_visit() =>
        Assert.Equal(
            Sizes(People((site, _) => $"{site}"), "--where sex=F"),
            Sizes(Visits((site, person, wave) => person == site % 6 ? $"{site + wave}" : ""), $"{Long} --where sex=F"));

    [Theory]
    [InlineData("--where trial=a"), InlineData("--by trial")]
    public void A_trial_s_own_rows_decide_though_another_trial_has_it_for_each_person(string options)
    {
        var once = People((site, person) => person == 0 ? $"{site}" : "");
        var each = People((site, person) => $"{site + person}").With(0, (cell, _) => "b" + cell);
        Assert.Equal(Sizes(once, ""), Sizes(Stacked(once, each), options)[..48]);
    }

    [Fact]
    public void A_word_on_a_row_that_is_left_out_is_no_value()
    {
        string[][] With(string remark) => People((site, person) => (site, person) switch
        {
            (0, 1) => remark,
            ( > 0, 0) => $"{site}",
            _ => "",
        });
        Assert.Equal(Sizes(With(""), "--where sex=F"), Sizes(With("withdrawn"), "--where sex=F"));
    }

    /// <summary>The second trial lacks the size of its cluster 0, which the first has.</summary>
    [Theory]
    [InlineData("--by trial", 100, false), InlineData("--by trial", 0, true)]
    [InlineData("--where trial=b", 100, false), InlineData("--where trial=b", 0, true)]
    public void Trials_that_reuse_cluster_ids_keep_their_own_values(string options, int shift, bool swapsArms)
    {
        var second = People((site, person) => site > 0 && person == 0 ? $"{site + shift}" : "")
            .With(Arm, (cell, _) => swapsArms == (cell == "0") ? "1" : "0");
        var alone = AnalyzeRun.Of(second, Roles).OrThrow().Trials[0];
        var both = AnalyzeRun.Of(Stacked(People((site, _) => $"{site}"), second), $"{Roles} {options}").OrThrow();
        Assert.Equal(alone.Covariates[0], both.Trials[^1].Covariates[0]);
    }

    [Theory]
    [InlineData("--by trial"), InlineData("--where trial=b")]
    public void A_trial_without_any_value_gets_none(string options)
    {
        var cells = Stacked(People((site, _) => $"{site}"), People((_, _) => ""));
        AnalyzeRun.Of(cells, $"{Roles} {options}").OrThrow().Shown.Notes.Mentions("'size'", "missing in every row");
    }

    /// <summary>Eight clusters of six people, of whom the even ones are women.</summary>
    private static string[][] People(Func<int, int, string> size) =>
    [
        ["site", "arm", "id", "sex", "size", "y"],
        .. from site in Enumerable.Range(0, 8)
           from person in Enumerable.Range(0, 6)
           let id = (6 * site) + person
           let sex = person % 2 == 0 ? "F" : "M"
           select new[] { $"{site}", $"{site % 2}", $"{id}", sex, size(site, person), $"{id * id % 11}" },
    ];

    private static string[][] Visits(Func<int, int, int, string> size)
    {
        string[][] At(int wave) => People((site, person) => size(site, person, wave))
            .With(5, (cell, line) => wave == 12 ? cell : $"{line % 7}")
            .Plus("wave", (_, _) => $"{wave}");
        return [.. At(0), .. At(6)[1..], .. At(12)[1..]];
    }

    private static string[][] Stacked(string[][] first, string[][] second) =>
        [.. first.Plus("trial", (_, _) => "a"), .. second.Plus("trial", (_, _) => "b")[1..]];

    private static double[] Sizes(string[][] cells, string options) =>
    [
        .. AnalyzeRun.Of(cells, $"{Roles} {options}".Trim()).OrThrow().Trials.SelectMany(trial => trial.Covariates[^1].Values),
    ];
}
