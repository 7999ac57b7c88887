using System.Globalization;
using System.Numerics;
using System.Text.Json;
using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli;

/// <summary>Options whose errors are one line that names the flag.</summary>
internal static class Flags
{
    /// <summary>The flag for a field of the API: maxBid is --max-bid.</summary>
    public static string Named(string field) =>
        field == "id"
            ? "The campaign's id"
            : $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(field).Replace('.', '-')}";

    public static Option<bool> Switch(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string?> Text(string name, string placeholder, string description) =>
        new(name) { Description = description, HelpName = placeholder };

    public static Option<string[]> Texts(string name, string placeholder, string description) =>
        new(name) { Description = $"{description} May be repeated.", HelpName = placeholder };

    /// <summary>Null when it is not given.</summary>
    public static Option<T?> Number<T>(
        string name,
        string description,
        double least = double.MinValue,
        double most = double.MaxValue
    )
        where T : struct, INumber<T> =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = given =>
            {
                var text = given.Tokens[0].Value;
                var isNumber = T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
                if (isNumber && double.CreateTruncating(number) >= least && double.CreateTruncating(number) <= most)
                    return number;

                var kind = T.One / (T.One + T.One) == T.Zero ? "whole" : "finite";
                var range = most < double.MaxValue ? $" from {least:0.###} to {most:0.###}" : "";
                given.AddError($"{name} must be a {kind} number{range}, not {LogException.Quote(text)}.");
                return null;
            },
        };

    /// <summary>A time with no offset could be in any zone, so it is refused.</summary>
    public static Option<DateTimeOffset?> Time(string name, string description) =>
        new(name)
        {
            Description = description,
            HelpName = "TIME",
            CustomParser = given =>
            {
                var text = given.Tokens[0].Value;
                var isTime = DateTime.TryParse(
                    text,
                    CultureInfo.InvariantCulture,
                    DateTimeStyles.RoundtripKind,
                    out var time
                );
                if (isTime && time.Kind != DateTimeKind.Unspecified)
                    return DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
                given.AddError(
                    $"{name} must be a time with its offset, such as 2030-06-01T00:00-04:00 or 2030-06-01T04:00Z, not {LogException.Quote(text)}."
                );
                return null;
            },
        };

    public static Option<string?> Choice(string name, string description, IReadOnlyCollection<string> choices) =>
        OneOf(Text(name, "NAME", description), choices);

    public static TOption OneOf<TOption>(TOption option, IReadOnlyCollection<string> choices)
        where TOption : Option
    {
        option.Description += $" One of: {string.Join(", ", choices)}.";
        option.Validators.Add(given =>
        {
            if (given.Tokens.FirstOrDefault(token => !choices.Contains(token.Value)) is { } wrong)
            {
                given.AddError(
                    $"{option.Name} must be one of {string.Join(", ", choices)}, not {LogException.Quote(wrong.Value)}."
                );
            }
        });
        return option;
    }
}
