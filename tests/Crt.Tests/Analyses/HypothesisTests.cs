using MathNet.Numerics.Distributions;

namespace Crt.Tests.Analyses;

public class HypothesisTests
{
    private static readonly Trial Trial = Samples.Fixture();

    [Theory]
    [InlineData(Alternative.Greater, -0.4), InlineData(Alternative.Less, 0.3), InlineData(Alternative.Less, 9)]
    public void A_one_sided_test_is_the_t_test_against_the_margin(Alternative side, double margin)
    {
        var plain = Trial.Only(Estimator.MixedAncova1);
        var tested = Trial.Only(Estimator.MixedAncova1, AnalysisOptions.Default.WithMargin(margin, side));
        double Tail(double se, double df) =>
            StudentT.CDF(0, 1, df, (side == Alternative.Less ? 1 : -1) * (plain.Value - margin) / se);
        Close.Relative(Tail(plain.StandardError, plain.DegreesOfFreedom), tested.PValue, 1e-9);
        var recommended = plain.Recommended.Value;
        Close.Relative(Tail(recommended.StandardError, recommended.DegreesOfFreedom), tested.Recommended.Value.PValue, 1e-9);
        Assert.Equal(plain.Interval, tested.Interval);
    }

    [Fact]
    public void A_ratio_s_margin_is_a_ratio_and_is_just_rejected_at_the_interval_s_end()
    {
        var options = new AnalysisOptions { Estimand = Estimand.IndividualAverage, Scale = EffectScale.Ratio };
        var trial = Samples.Fixture("binary");
        var high = trial.Only(Estimator.MixedAncova1, options).Interval.High;
        Close.Relative(0.025, trial.Only(Estimator.MixedAncova1, options.WithMargin(high, Alternative.Less)).PValue, 1e-7);
        trial.Analyze(options.WithMargin(-0.1, Alternative.Greater)).Refused(Cause.InvalidOption, "ratio above 0");
    }

    [Fact]
    public void A_margin_needs_a_side_and_one_on_the_better_side_is_queried()
    {
        Trial.Analyze(new() { Margin = 1.0 }).Refused(Cause.InvalidOption, "--alternative");
        Trial.Analyze(AnalysisOptions.Default.WithMargin(0.2, Alternative.Greater)).OrThrow()
            .Notes.Mentions("superiority by that much", "-0.2");
    }

    [Fact]
    public void Fixed_degrees_of_freedom_replace_the_variance_s_own()
    {
        var found = Trial.Only(Estimator.MixedAncova1, new AnalysisOptions { Variance = Variance.Cr2 }.WithDegreesOfFreedom(7));
        Assert.Equal(7, found.DegreesOfFreedom);
        Close.Relative(2.364624252 * found.StandardError, found.Interval.High - found.Value, 1e-8);
        Close.Relative(2 * StudentT.CDF(0, 1, 7, -Math.Abs(found.Value) / found.StandardError), found.PValue, 1e-9);
    }

    [Fact]
    public void Kenward_and_Roger_s_test_implies_REML_and_needs_a_mixed_model()
    {
        Assert.True(Trial.Analyze(new() { Variance = Variance.KenwardRoger }).OrThrow().Options.Reml);
        Trial.Analyze(Samples.All with { Variance = Variance.Satterthwaite })
            .Refused(Cause.InvalidOption, "satterthwaite", "'individual-ancova1'");
    }
}
