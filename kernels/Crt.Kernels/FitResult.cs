using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>One estimator's fit to one trial. Unless <see cref="Status"/> is OK, every number is NaN.</summary>
public struct FitResult
{
    private Fields fields;
    private bool modelBased;

    /// <summary>Reads a result record whose fields lie <paramref name="stride"/> apart. In place, since a copy costs as much again.</summary>
    [MethodImpl(Inline)]
    internal void Read(ReadOnlySpan<double> record, int stride, in FitSettings settings)
    {
        ref double source = ref MemoryMarshal.GetReference(record[..((Field.Count - 1) * stride + 1)]);
        for (int field = 0; field < Field.Count; field++)
        {
            Unsafe.Add(ref fields[0], field) = Unsafe.Add(ref source, field * stride);
        }

        modelBased = settings.Variance is Variance.Model or Variance.ModelDf;
        double variance = fields[modelBased ? Field.ModelVariance : Field.RobustVariance];
        Status = fields[Field.Status] != 0 ? (FitStatus)(int)fields[Field.Status]
            : !double.IsFinite(variance + Estimate + DegreesOfFreedom) ? FitStatus.NotFinite
            : variance <= 0 || variance < 1e-20 * fields[Field.ModelVariance] ? FitStatus.PerfectFit
            : FitStatus.Ok;
        if (Status != FitStatus.Ok)
        {
            double culprit = fields[Field.Culprit];
            ((Span<double>)fields).Fill(double.NaN);
            fields[Field.Culprit] = culprit;
        }
    }

    /// <summary>Whether the trial could be fitted.</summary>
    public FitStatus Status { readonly get; private set; }

    /// <summary>The average treatment effect.</summary>
    public readonly double Estimate => fields[Field.Estimate];

    /// <summary>The standard error by the chosen <see cref="Variance"/>.</summary>
    public readonly double StandardError => Math.Sqrt(fields[modelBased ? Field.ModelVariance : Field.RobustVariance]);

    /// <summary>The degrees of freedom of the t distribution that goes with <see cref="StandardError"/>.</summary>
    public readonly double DegreesOfFreedom => fields[modelBased ? Field.ModelDf : Field.RobustDf];

    /// <summary>The model-based standard error, whichever variance was chosen.</summary>
    public readonly double ModelStandardError => Math.Sqrt(fields[Field.ModelVariance]);

    /// <summary>The residual variance. NaN unless the model is mixed.</summary>
    public readonly double Sigma2 => fields[Field.Sigma2];

    /// <summary>The variance of the random intercept. NaN unless the model is mixed.</summary>
    public readonly double Tau2 => fields[Field.Tau2];

    /// <summary>The maximized ML or REML log-likelihood. NaN unless the model is mixed.</summary>
    public readonly double LogLikelihood => fields[Field.LogLikelihood];

    internal readonly double this[int field]
    {
        [MethodImpl(Inline)]
        get => fields[field];
    }

    [InlineArray(Field.Count)]
    private struct Fields
    {
        private double first;
    }
}
