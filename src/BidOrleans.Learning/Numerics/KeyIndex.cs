using System.Numerics;

namespace BidOrleans.Learning.Numerics;

/// <summary>
/// A map from distinct keys to the order in which they were added, by open addressing: one multiply and a probe or two
/// for each feature of a bid. It is safe to share between threads once nothing adds to it.
/// </summary>
[ProtoContract(SkipConstructor = true)]
internal sealed class KeyIndex
{
    private ulong[] keys;
    private int[] slots = [];
    private int shift;
    private bool sharesKeys;

    public KeyIndex(ulong[] keys)
    {
        this.keys = keys;
        Count = keys.Length;
        Rehash();
    }

    private KeyIndex(KeyIndex original)
    {
        // Keys are only ever added after the last, so the copy can share them as long as it adds none in place.
        keys = original.keys;
        sharesKeys = true;
        slots = GC.AllocateUninitializedArray<int>(original.slots.Length);
        original.slots.CopyTo(slots, 0);
        shift = original.shift;
        Count = original.Count;
    }

    public int Count { get; private set; }

    public ReadOnlySpan<ulong> Keys => keys.AsSpan(0, Count);

    [ProtoMember(1)]
    public RawArray<ulong> StoredKeys
    {
        get => new(keys, Count);
        init => (keys, Count) = (value.Items, value.Count);
    }

    [ProtoAfterDeserialization]
    public void Restore()
    {
        StoredModel.Require(keys is not null, "keys");
        Rehash();
    }

    public KeyIndex Copy() => new(this);

    /// <summary>The key's position, or -1.</summary>
    public int Find(ulong key)
    {
        for (var slot = Home(key); ; slot = (slot + 1) & (slots.Length - 1))
        {
            var position = slots[slot];
            if (position < 0 || keys[position] == key)
                return position;
        }
    }

    /// <summary>Adds a key that is not here, and returns its position.</summary>
    public int Add(ulong key)
    {
        if (Count == keys.Length || sharesKeys)
            keys = [.. Keys, .. new ulong[Math.Max(16, Count)]];
        sharesKeys = false;
        keys[Count++] = key;
        if (2 * Count > slots.Length)
            Rehash();
        else
            Place(Count - 1);
        return Count - 1;
    }

    private void Rehash()
    {
        slots = new int[BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, 3 * Count))];
        shift = 64 - BitOperations.Log2((uint)slots.Length);
        Array.Fill(slots, -1);
        for (var position = 0; position < Count; position++)
            Place(position);
    }

    private void Place(int position)
    {
        var slot = Home(keys[position]);
        while (slots[slot] >= 0)
            slot = (slot + 1) & (slots.Length - 1);
        slots[slot] = position;
    }

    private int Home(ulong key) => (int)(((key ^ (key >> 32)) * 0x9E3779B97F4A7C15) >> shift);
}
