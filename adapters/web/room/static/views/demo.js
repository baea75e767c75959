export const wants = () => [];
export const render = () => [];
