using System.Buffers;
using BidOrleans.Learning;

namespace BidOrleans;

/// <summary>A campaign's id is safe as it stands in a URL, a blob name and a table key.</summary>
internal static class CampaignId
{
    public const int MaxLength = 64;

    private static readonly SearchValues<char> Allowed = SearchValues.Create(
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789._-"
    );

    public static bool IsValid(string? id) =>
        id is { Length: > 0 and <= MaxLength }
        && char.IsAsciiLetterOrDigit(id[0])
        && !id.AsSpan().ContainsAnyExcept(Allowed);

    public static string Check(string id) =>
        IsValid(id)
            ? id
            : throw new InvalidInputException(
                "id",
                $"must be 1 to {MaxLength} ASCII letters, digits, '.', '_' or '-', and start with a letter or digit"
            );
}
