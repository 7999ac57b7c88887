using System.Globalization;

namespace BidOrleans.Gateway.OpenRtb;

/// <summary>The <c>OpenRtb</c> group of settings.</summary>
internal sealed class OpenRtbSettings
{
    /// <summary>Shorter names are not checked for typos, since ssp1 and ssp2 differ by one letter on purpose.</summary>
    private const int MinLengthForTypoCheck = 5;

    private static readonly ExchangeProfile Plain = new();

    /// <summary>
    /// What happens to a bid that can have no ticket: <c>drop</c>, <c>pass</c>, or a factor to multiply a first price
    /// by.
    /// </summary>
    public string Unshaded { get; set; } = "drop";

    /// <summary>Dollars for one unit of each currency.</summary>
    public Dictionary<string, double> Rates { get; } = new(StringComparer.OrdinalIgnoreCase) { ["USD"] = 1 };

    /// <summary>By name. A setting under the name of a built-in profile changes that one.</summary>
    public Dictionary<string, ExchangeProfile> Exchanges { get; } = BuiltInProfiles.Create();

    /// <summary>
    /// What a bid that cannot be shaded is multiplied by. It is 0 if such bids are dropped, and NaN if the setting is
    /// wrong.
    /// </summary>
    internal double UnshadedFactor =>
        Unshaded.ToLowerInvariant() switch
        {
            "pass" => 1,
            "drop" => 0,
            _ => double.TryParse(Unshaded, NumberStyles.Float, CultureInfo.InvariantCulture, out var factor)
            && factor is > 0 and <= 1
                ? factor
                : double.NaN,
        };

    /// <summary>Null if a rate is missing.</summary>
    public double? Convert(double price, string from, string to)
    {
        if (price == 0 || from == to)
            return price;
        return Rates.TryGetValue(from, out var dollarsFrom) && Rates.TryGetValue(to, out var dollarsTo)
            ? price * dollarsFrom / dollarsTo
            : null;
    }

    /// <summary>
    /// An exchange needs no profile, but a name that looks like a misspelling of a profile is refused, since that
    /// profile would silently not apply.
    /// </summary>
    public Exchange Find(string? given)
    {
        if (ExchangeName.Of(given) is not { } name)
            return new(Name: null, Plain);
        if (Exchanges.TryGetValue(name, out var profile))
            return new(name, profile);
        var meant = Exchanges.Keys.FirstOrDefault(known =>
            known.Length >= MinLengthForTypoCheck && Spelling.IsSlipOf(name, known)
        );
        return meant is null
            ? new(name, Plain)
            : throw new InvalidInputException(
                ExchangeName.Field,
                $"has no profile, and is one letter from '{meant}', which has. If it is another exchange, give it a profile under OpenRtb:Exchanges, or another name"
            );
    }

    /// <summary>The exchanges whose price paid is not a plain number.</summary>
    public (string Exchange, PriceDecoder Decoder)[] Decoders() =>
        [
            .. from exchange in Exchanges
            let decoder = new PriceDecoder(exchange.Value)
            where !decoder.IsPlain
            select (exchange.Key.ToLowerInvariant(), decoder),
        ];

    public IEnumerable<string> Problems()
    {
        if (double.IsNaN(UnshadedFactor))
            yield return "OpenRtb:Unshaded must be pass, drop, or a factor above 0 and at most 1.";
        foreach (var (currency, rate) in Rates)
        {
            var isDollar = currency.Equals("USD", StringComparison.OrdinalIgnoreCase);
            if (currency.Length != 3 || rate is not (>= 1e-9 and <= 1e9) || (isDollar && rate != 1))
                yield return $"OpenRtb:Rates:{currency} must be a three-letter currency, with the dollars that one unit of it is worth.";
        }

        foreach (var (name, profile) in Exchanges)
        {
            if (profile.Problem() is { } problem)
                yield return $"OpenRtb:Exchanges:{name}:{problem}.";
        }
    }
}

/// <summary>The exchange that a request is from. With no profile of its own, it has the default one.</summary>
internal sealed record Exchange(string? Name, ExchangeProfile Profile);
