using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Crt.Kernels;

/// <summary>One estimator's fit to one trial. Unless <see cref="Status"/> is OK, every number is NaN.</summary>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public struct FitResult : IEquatable<FitResult>
{
    private Fields fields;
    private FitStatus status;
    private bool modelBased;

    /// <summary>False in the default value, which must not pass for a fit.</summary>
    private bool filled;

    /// <summary>Whether the trial could be fitted.</summary>
    public readonly FitStatus Status => filled ? status : FitStatus.NotFitted;

    /// <summary>The average treatment effect; or by the family, the log of the odds or rate ratio.</summary>
    public readonly double Estimate => this[Field.Estimate];

    /// <summary>The standard error by the chosen <see cref="Variance"/>.</summary>
    public readonly double StandardError => Math.Sqrt(this[modelBased ? Field.ModelVariance : Field.RobustVariance]);

    /// <summary>The degrees of freedom of the t distribution that goes with <see cref="StandardError"/>.</summary>
    public readonly double DegreesOfFreedom => this[modelBased ? Field.ModelDf : Field.RobustDf];

    /// <summary>The model-based standard error, whichever variance was chosen.</summary>
    public readonly double ModelStandardError => Math.Sqrt(this[Field.ModelVariance]);

    /// <summary>The residual variance. NaN unless the model is linear and mixed.</summary>
    public readonly double Sigma2 => this[Field.Sigma2];

    /// <summary>The variance of the random intercept. NaN unless the model is mixed.</summary>
    public readonly double Tau2 => this[Field.Tau2];

    /// <summary>The maximized ML or REML log-likelihood. NaN unless the model is mixed.</summary>
    public readonly double LogLikelihood => this[Field.LogLikelihood];

    /// <summary>The exchangeable correlation. NaN unless the model is a GEE.</summary>
    public readonly double WorkingCorrelation => this[Field.WorkingCorrelation];

    internal readonly double this[int field]
    {
        [MethodImpl(Inline)]
        get => filled ? fields[field] : double.NaN;
    }

    private readonly (FitStatus, double, double, double, double, double, double, double, double) Visible =>
        (Status, Estimate, StandardError, DegreesOfFreedom, ModelStandardError,
            Sigma2, Tau2, LogLikelihood, WorkingCorrelation);

    /// <summary>Whether the status and every number are the same. NaN equals NaN here.</summary>
    public static bool operator ==(FitResult left, FitResult right) => left.Equals(right);

    /// <summary>Whether the status or any number differs.</summary>
    public static bool operator !=(FitResult left, FitResult right) => !left.Equals(right);

    /// <inheritdoc cref="op_Equality"/>
    public readonly bool Equals(FitResult other) => Visible.Equals(other.Visible);

    /// <inheritdoc/>
    public override readonly bool Equals(object? obj) => obj is FitResult other && Equals(other);

    /// <inheritdoc/>
    public override readonly int GetHashCode() => Visible.GetHashCode();

    /// <summary>The estimate with its standard error, or the status.</summary>
    public override readonly string ToString() => Status == FitStatus.Ok
        ? string.Create(CultureInfo.InvariantCulture, $"{Estimate:G6} (SE {StandardError:G6}, df {DegreesOfFreedom:G4})")
        : Status.ToString();

    /// <summary>
    /// Reads a result record whose fields lie <paramref name="stride"/> apart. In place, since a copy costs as much
    /// again.
    /// </summary>
    [MethodImpl(Inline)]
    internal void Read(ReadOnlySpan<double> record, int stride, in FitSettings settings)
    {
        ref double source = ref MemoryMarshal.GetReference(record[..((Field.Count - 1) * stride + 1)]);
        ref double target = ref fields[0];
        for (nint field = 0, at = 0; field < Field.Count; field++, at += stride)
        {
            Unsafe.Add(ref target, field) = Unsafe.Add(ref source, at);
        }

        filled = true;
        modelBased = settings.Method.Has(VarianceTraits.ModelBased);
        status = (FitStatus)double.ConvertToIntegerNative<int>(fields[Field.Status]);
        if (status != FitStatus.Ok)
        {
            double culprit = fields[Field.Culprit];
            ((Span<double>)fields).Fill(double.NaN);
            fields[Field.Culprit] = culprit;
        }
    }

    [InlineArray(Field.Count)]
    private struct Fields
    {
        private double first;
    }
}
