namespace BidOrleans.Learning;

/// <summary>An auction, our bid and its outcome. <paramref name="Price"/> is as it was reported, or NaN.</summary>
internal readonly record struct Observation(Auction Auction, double Bid, bool Won, double Price)
{
    /// <summary>The least step by which a bid passes a price, as a share of that price.</summary>
    public const double Tick = 1e-4;

    /// <summary>How many outcomes this one stands for: 1 over its chance of being in the sample.</summary>
    public double Weight { get; init; } = 1;

    public Pick Pick { get; init; }

    /// <summary>What a unit of spend counted as when the bid was made.</summary>
    public Half Multiplier { get; init; } = Half.One;

    /// <summary>In a shared market, the hash of the campaign whose value this is. Otherwise it is 0.</summary>
    public uint Member { get; init; }

    /// <summary>What the bid was chosen to gain, less its price.</summary>
    public double Worth => Auction.Value / (double)Multiplier;

    public bool IsPriced => !double.IsNaN(Price);

    /// <summary>A price at the floor says only that competitors were at or under it, so it pins nothing.</summary>
    public bool IsExact => Price > Auction.Floor;

    /// <summary>A competitor bid just what we did, and the exchange chose them.</summary>
    public bool IsLostTie => !Won && Price == Bid;

    /// <summary>The price to beat is above this, unless <see cref="IsExact"/>.</summary>
    public double Lower
    {
        get
        {
            if (IsExact)
                return Price;
            return Won ? double.NegativeInfinity : Bid;
        }
    }

    /// <summary>The price to beat is at most this.</summary>
    public double Upper
    {
        get
        {
            if (IsExact)
                return Price;
            if (!Won)
                return double.PositiveInfinity;
            return IsPriced ? Auction.Floor : Bid;
        }
    }

    /// <summary>A win's price is at most the bid, and a loss's is at least the bid.</summary>
    public static bool Contradicts(double bid, bool won, double price) => won ? price > bid : price < bid;

    /// <summary>A multiplier as an outcome keeps it: to three digits, and neither 0 nor infinite.</summary>
    public static Half ToMultiplier(double multiplier) => (Half)Math.Clamp(multiplier, 1e-4, 6e4);

    public Observation WithoutPrice() => this with { Price = double.NaN };

    public Observation WithoutContradiction() => Contradicts(Bid, Won, Price) ? WithoutPrice() : this;
}
