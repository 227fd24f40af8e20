using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Crt;

/// <summary>
/// JSON for <see cref="Maybe{T}"/>, which is its value or null, and for <see cref="Result{T}"/>, which is an object
/// with <c>IsSuccess</c> and either <c>Value</c> or <c>Problem</c>.
/// </summary>
internal sealed class WrapperJson : JsonConverterFactory
{
    public override bool CanConvert(Type typeToConvert) => true;

    public override JsonConverter CreateConverter(Type typeToConvert, JsonSerializerOptions options)
    {
        Type content = typeToConvert.GenericTypeArguments[0];
        Type converter = typeToConvert.IsValueType
            ? typeof(MaybeJson<>).MakeGenericType(content)
            : typeof(ResultJson<,>).MakeGenericType(content, typeToConvert);
        return (JsonConverter)Activator.CreateInstance(converter)!;
    }

    /// <summary>JSON has no infinity or NaN, so they are text, as in the records' own numbers.</summary>
    private static void WriteContent<T>(Utf8JsonWriter writer, T value, JsonSerializerOptions options)
    {
        if (value is double number && !double.IsFinite(number))
        {
            writer.WriteStringValue(number.ToString(CultureInfo.InvariantCulture));
        }
        else
        {
            JsonSerializer.Serialize(writer, value, options);
        }
    }

    private static T ReadContent<T>(JsonElement json, JsonSerializerOptions options) =>
        typeof(T) == typeof(double) && json.ValueKind == JsonValueKind.String
            && double.TryParse(json.GetString(), CultureInfo.InvariantCulture, out double number)
            ? (T)(object)number
            : json.Deserialize<T>(options) ?? throw new JsonException($"A {typeof(T).Name} cannot be null.");

    private sealed class MaybeJson<T> : JsonConverter<Maybe<T>>
    {
        public override Maybe<T> Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Null
                ? default
                : new Maybe<T>(ReadContent<T>(JsonElement.ParseValue(ref reader), options));

        public override void Write(Utf8JsonWriter writer, Maybe<T> value, JsonSerializerOptions options)
        {
            if (value.HasValue)
            {
                WriteContent(writer, value.Value, options);
            }
            else
            {
                writer.WriteNullValue();
            }
        }
    }

    private sealed class ResultJson<T, TResult> : JsonConverter<TResult>
        where TResult : Result<T>
    {
        public override TResult Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            JsonElement json = JsonElement.ParseValue(ref reader);
            Result<T>? result = From(json, options);
            return result as TResult ?? throw new JsonException("A result is an object with a Value or a Problem.");
        }

        public override void Write(Utf8JsonWriter writer, TResult value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            writer.WriteBoolean(Named("IsSuccess", options), value.IsSuccess);
            writer.WritePropertyName(Named(value.IsSuccess ? "Value" : "Problem", options));
            if (value is Refusal<T> refusal)
            {
                WriteContent(writer, refusal.Problem, options);
            }
            else
            {
                WriteContent(writer, value.OrThrow(), options);
            }

            writer.WriteEndObject();
        }

        private static Result<T>? From(JsonElement json, JsonSerializerOptions options)
        {
            if (json.ValueKind != JsonValueKind.Object)
            {
                return null;
            }

            if (json.TryGetProperty(Named("Value", options), out JsonElement value))
            {
                return new Success<T>(ReadContent<T>(value, options));
            }

            return json.TryGetProperty(Named("Problem", options), out JsonElement problem)
                ? new Refusal<T>(ReadContent<Problem>(problem, options))
                : null;
        }

        private static string Named(string name, JsonSerializerOptions options) =>
            options.PropertyNamingPolicy?.ConvertName(name) ?? name;
    }
}

/// <summary>A back end as its name. The CPU's are read back, on all the cores of the machine that reads.</summary>
internal sealed class BackendJson : JsonConverter<Backend>
{
    public override Backend Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        string? name = reader.GetString();
        return Array.Find([Backend.Simd, Backend.Scalar], backend => backend.Name == name)
            ?? throw new JsonException(
                $"The back end '{name}' cannot be read from JSON. "
                    + "Write 'simd' or 'scalar', and open a device in code.");
    }

    public override void Write(Utf8JsonWriter writer, Backend value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Name);
}
