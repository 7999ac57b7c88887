using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>An exchange's name is the same in any capitals, so it is kept in lower case.</summary>
internal static class ExchangeName
{
    /// <summary>The request's field, and the feature that it becomes.</summary>
    public const string Field = "exchange";

    private const int MaxLength = 64;

    /// <summary>Null for a name that is missing or blank.</summary>
    public static string? Of(string? given)
    {
        if (string.IsNullOrWhiteSpace(given))
            return null;
        var name = given.Trim().ToLowerInvariant();
        return name.Length <= MaxLength && !name.AsSpan().ContainsAnyInRange('\0', '\x1f')
            ? name
            : throw new InvalidInputException(Field, $"must be at most {MaxLength} printable characters");
    }
}
